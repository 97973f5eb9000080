#include "renderer/gl/tones.h"

/* A threshold is reached by a value that equals it but for rounding. */
static const float ROUNDING = 2e-6f;

static void add_tone(struct tones *tones, double threshold, struct vec3 color) {
    /* The cosine is never taken below 0, so such a tone is always reached. */
    if (threshold <= 0) {
        tones->first = color;
        return;
    }
    struct vec3 previous = tones->first;
    for (int i = 0; i < tones->count; i++)
        previous = add3(previous, tones->jumps[i].change);
    if (tones->count < MAX_RAMP)
        tones->jumps[tones->count++] =
            (struct jump){sub3(color, previous), (float)threshold - ROUNDING};
}

/* A cell of the ramp starts where the cosine to the given power reaches it. */
static struct tones tones_of_ramp(const struct ramp *ramp, struct vec3 tint, double power) {
    struct tones tones = {0};
    for (int i = 0; i < ramp->count; i++) {
        add_tone(&tones, i ? fmax(pow((double)i / ramp->count, 1 / power), 1e-6) : 0,
                 times3(rgb_of(ramp->colors[i]), tint));
    }
    return tones;
}

static const struct vec3 WHITE = {1, 1, 1};

struct tones tones_of_diffuse(const struct style *style) {
    const struct toon_style *toon = &style->toon;
    if (toon->ramp.count)
        return tones_of_ramp(&toon->ramp, WHITE, 1);
    struct tones tones = {0};
    struct vec3 diffuse = rgb_of(style->diffuse);
    for (int i = 0; i < toon->step_count; i++)
        add_tone(&tones, toon->steps[i][0], scale3(diffuse, (float)toon->steps[i][1]));
    for (int i = 0; toon->step_count == 0 && i < toon->bands; i++)
        add_tone(&tones, (double)i / toon->bands,
                 scale3(diffuse, toon->bands > 1 ? (float)i / (toon->bands - 1) : 1));
    return tones;
}

struct tones tones_of_highlight(const struct style *style,
                                const struct resolved_material *material) {
    struct vec3 specular = rgb_of(material->specular);
    if (style->toon.specular_ramp.count)
        return tones_of_ramp(&style->toon.specular_ramp, material->own_specular ? specular : WHITE,
                             material->shininess);
    static const struct ramp spot = {2, {{0, 0, 0, 1}, {1, 1, 1, 1}}};
    return length3(specular) > 0 ? tones_of_ramp(&spot, specular, material->shininess)
                                 : (struct tones){0};
}

struct tones tones_of_rim(const struct line_style *lines) {
    struct tones tones = tones_of_ramp(&lines->ramp, WHITE, 1);
    if (lines->ramp.count == 0)
        add_tone(&tones, lines->cutoff, WHITE);
    tones.count += tones.count == 0; /* a jump of zero, since the shader's array may not be empty */
    return tones;
}

void tones_keep_one(struct tones *tones, int jumps) {
    for (int i = 0; i < jumps; i++)
        tones->first = add3(tones->first, tones->jumps[i].change);
    tones->count = 0;
}
