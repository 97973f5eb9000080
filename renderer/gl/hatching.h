/* Lays out the layers of hatching: which way each runs and which tones it fills. */
#ifndef INKPOT_GL_HATCHING_H
#define INKPOT_GL_HATCHING_H

#include "renderer/gl/gl.h"

enum { MOST_HATCH_LAYERS = 4 };

/* See shaders/hatch.glsl. */
struct hatching {
    struct vec3 axes[MOST_HATCH_LAYERS];
    const struct vec2 *tones;
    float spacing;
};

bool hatching_is_by_uv(const struct hatch_style *hatch, const struct resolved_material *material);
struct hatching hatching_for(const struct gl_request *request,
                             const struct resolved_material *material);

#endif
