// Lights and the Phong terms. Everything is in view space.

uniform vec4 u_eye; // from a point p the eye lies along xyz - p * w
uniform vec4 u_light_place[LIGHTS]; // likewise
uniform vec3 u_light_color[LIGHTS];
uniform vec3 u_ambient, u_diffuse, u_specular;
uniform float u_shininess;

// The base colour multiplies `body`; `gloss` is added.
struct Light {
    vec3 body, gloss;
};

vec3 toward_eye(vec3 p) {
    return normalize(u_eye.xyz - p * u_eye.w);
}

vec3 toward_light(int i, vec3 p) {
#if POINT_LIGHTS
    return normalize(u_light_place[i].xyz - p * u_light_place[i].w);
#else
    return u_light_place[i].xyz;
#endif
}

// The cosine that is raised to the shininess.
float highlight_cosine(vec3 n, vec3 l, vec3 v) {
#if BLINN
    return dot(n, normalize(l + v));
#else
    return 2.0 * dot(n, l) * dot(n, v) - dot(l, v);
#endif
}

float highlight(vec3 n, vec3 l, vec3 p) {
#if SPECULAR
    float cosine = max(highlight_cosine(n, l, toward_eye(p)), 1e-6);
    return dot(n, l) > 0.0 ? pow(cosine, u_shininess) : 0.0;
#else
    return 0.0;
#endif
}

Light phong(vec3 n, vec3 p) {
    Light light = Light(u_ambient, vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, p);
        light.body += u_diffuse * u_light_color[i] * max(dot(n, l), 0.0);
        light.gloss += u_specular * u_light_color[i] * highlight(n, l, p);
    }
    return light;
}
