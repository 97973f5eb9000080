/* One stroke of a flat bristle brush. */
#ifndef INKPOT_PAINT_BRUSH_H
#define INKPOT_PAINT_BRUSH_H

#include "renderer/base/math/vec.h"
#include "renderer/paint/paper.h"

struct dab {
    struct vec2 centre, heading;
    float bend; /* the path is across = bend × along² */
    float half_length, radius;
    struct vec3 seen;  /* the shaded picture's colour where the stroke was aimed, in 0..255 */
    struct vec3 color; /* what is on the brush */
    uint32_t number;   /* seeds the pattern of its bristles */
};

struct easel {
    const struct painting *painting;
    const struct paper *paper;
    struct image *canvas;
};

void brush_lay(const struct easel *easel, const struct dab *dab);

#endif
