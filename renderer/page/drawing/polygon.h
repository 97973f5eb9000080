/* Fills polygons, with the exact share of each pixel that they cover. */
#ifndef INKPOT_PAGE_DRAWING_POLYGON_H
#define INKPOT_PAGE_DRAWING_POLYGON_H

#include "renderer/page/drawing/drawing.h"

struct polygon {
    const struct vec2 *points;
    const struct ring *rings;
    size_t ring_count;
    bool even_odd; /* else the non-zero winding rule */
};

/* Only within `clip`. */
void polygon_draw(struct task *task, const struct polygon *polygon, struct color color,
                  bool antialias, struct image *image, struct rect clip);

#endif
