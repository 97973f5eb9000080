// Lights and the Phong terms. Everything is in view space.

// A place on the surface.
struct SurfacePoint {
    vec3 p, n;
    vec3 to_eye; // towards the eye; not of unit length
};

// The base colour multiplies `body`; `gloss` is added.
struct Light {
    vec3 body, gloss;
};

vec3 toward_light(int i, SurfacePoint point) {
#if POINT_LIGHTS
    return normalize(s_light_place[i].xyz - point.p * s_light_place[i].w);
#else
    return s_light_place[i].xyz;
#endif
}

// The cosine that is raised to the shininess.
float highlight_cosine(SurfacePoint point, vec3 l) {
#if BLINN
    return dot(point.n, normalize(l + normalize(point.to_eye)));
#else
    float along = 2.0 * dot(point.n, l) * dot(point.n, point.to_eye) - dot(l, point.to_eye);
    return along * inversesqrt(dot(point.to_eye, point.to_eye));
#endif
}

vec3 highlight(int i, SurfacePoint point, vec3 l) {
#if SPECULAR
    float strength = pow(max(highlight_cosine(point, l), 1e-6), s_shininess);
    return s_specular[i] * (dot(point.n, l) > 0.0 ? strength : 0.0);
#else
    return vec3(0.0);
#endif
}

Light phong(SurfacePoint point) {
    Light light = Light(s_ambient, vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, point);
        light.body += s_diffuse[i] * max(dot(point.n, l), 0.0);
        light.gloss += highlight(i, point, l);
    }
    return light;
}
