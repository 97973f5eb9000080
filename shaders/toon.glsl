// Bands, steps and ramps all arrive as a first tone and a list of jumps:
// xyz is the change of colour, and w the value at which it happens.

uniform vec3 u_first_tone, u_first_gloss;
uniform float u_softness;
#if TONES
uniform vec4 u_tones[TONES];
#endif
#if GLOSS_TONES
uniform vec4 u_gloss_tones[GLOSS_TONES]; // w is the cosine at which the highlight reaches the jump
#endif

Light toon(vec3 n, vec3 p) {
    Light light = Light(u_ambient, vec3(0.0));
    for (int i = 0; i < LIGHTS; i++) {
        vec3 l = toward_light(i, p), tone = u_first_tone;
        float facing = dot(n, l), sharpness = sharpness_of(facing, u_softness);
#if TONES
        for (int j = 0; j < TONES; j++)
            tone += u_tones[j].xyz * passed(facing, u_tones[j].w, sharpness);
#endif
        light.body += u_light_color[i] * tone;
        vec3 gloss = u_first_gloss;
#if GLOSS_TONES
        float cosine = highlight_cosine(n, l, toward_eye(p)), lit = passed(facing, 0.0, sharpness);
        float gloss_sharpness = sharpness_of(cosine, 2.0 * u_softness / (u_shininess + 2.0));
        for (int j = 0; j < GLOSS_TONES; j++)
            gloss += u_gloss_tones[j].xyz * (lit * passed(cosine, u_gloss_tones[j].w, gloss_sharpness));
#endif
        light.gloss += u_light_color[i] * gloss;
    }
    return light;
}
