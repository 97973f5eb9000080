/* Toon's bands, steps and ramps, in the one form that the shaders take. */
#ifndef INKPOT_GL_TONES_H
#define INKPOT_GL_TONES_H

#include "renderer/view/materials.h"
#include "renderer/view/tone.h"

/* A colour that changes in jumps as some cosine rises. */
struct tones {
    struct vec3 first;
    int count;
    struct jump {
        struct vec3 change;
        float at;
    } jumps[MAX_RAMP];
};

struct tones tones_of_diffuse(const struct style *style);
struct tones tones_of_highlight(const struct style *style,
                                const struct resolved_material *material);
/* The share of the shading that the `normal` line method keeps, over n·v. */
struct tones tones_of_rim(const struct line_style *lines);

/* Leaves just the one tone that follows this many jumps. */
void tones_keep_one(struct tones *tones, int jumps);

#endif
