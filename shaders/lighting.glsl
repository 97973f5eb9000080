// Lights and the Phong terms. Everything is in view space.
#include "tone.glsl"

const Exposure UNSHADOWED = Exposure(1.0, 1.0);

vec3 toward_light(int i, SurfacePoint point) {
#if POINT_LIGHTS
    return normalize(s_light_place[i].xyz - point.p * s_light_place[i].w);
#else
    return s_light_place[i].xyz;
#endif
}

vec3 highlight(int i, SurfacePoint point, vec3 l) {
#if SPECULAR
    return s_specular[i] * highlight_strength(point, l, s_shininess, BLINN != 0);
#else
    return vec3(0.0);
#endif
}

Light phong(SurfacePoint point, Exposure exposure) {
    Light light = Light(s_ambient, vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, point);
        light.body += s_diffuse[i] * diffuse_strength(point, l) * light_reaching(exposure, i);
        light.gloss += highlight(i, point, l) * light_reaching(exposure, i);
    }
    return light;
}
