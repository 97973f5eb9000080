// Bands, steps and ramps all arrive as jumps in tone. What comes before the first is in s_ambient.

Light toon(SurfacePoint point, Exposure exposure) {
    Light light = Light(s_ambient, GLOSS_RAMP != 0 ? s_first_gloss : vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        // A lone light's colour is already in the tones.
        vec3 l = toward_light(i, point), color = LIGHTS > 1 ? s_light_color[i] : vec3(1.0);
        color *= light_reaching(exposure, i);
        float facing = incidence(point, l), sharpness = sharpness_of(facing, s_softness);
        for (int j = 0; j < TONES; j++)
            light.body += color * s_tones[j].xyz * passed(facing, s_tones[j].w, sharpness);
        float cosine = highlight_cosine(point, l, BLINN != 0), lit = passed(facing, 0.0, sharpness);
        sharpness = sharpness_of(cosine, s_gloss_softness);
        for (int j = 0; j < GLOSS_TONES; j++)
            light.gloss += color * s_gloss_tones[j].xyz * (lit * passed(cosine, s_gloss_tones[j].w, sharpness));
    }
    return light;
}
