// Lights and the Phong terms. Everything is in view space.

// A place on the surface.
struct Spot {
    vec3 p, n;
    vec3 sight; // towards the eye; not of unit length
};

// The base colour multiplies `body`; `gloss` is added.
struct Light {
    vec3 body, gloss;
};

vec3 toward_light(int i, Spot spot) {
#if POINT_LIGHTS
    return normalize(s_light_place[i].xyz - spot.p * s_light_place[i].w);
#else
    return s_light_place[i].xyz;
#endif
}

// The cosine that is raised to the shininess.
float highlight_cosine(Spot spot, vec3 l) {
#if BLINN
    return dot(spot.n, normalize(l + normalize(spot.sight)));
#else
    float along = 2.0 * dot(spot.n, l) * dot(spot.n, spot.sight) - dot(l, spot.sight);
    return along * inversesqrt(dot(spot.sight, spot.sight));
#endif
}

vec3 highlight(int i, Spot spot, vec3 l) {
#if SPECULAR
    float strength = pow(max(highlight_cosine(spot, l), 1e-6), s_shininess);
    return s_specular[i] * (dot(spot.n, l) > 0.0 ? strength : 0.0);
#else
    return vec3(0.0);
#endif
}

Light phong(Spot spot) {
    Light light = Light(s_ambient, vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, spot);
        light.body += s_diffuse[i] * max(dot(spot.n, l), 0.0);
        light.gloss += highlight(i, spot, l);
    }
    return light;
}
