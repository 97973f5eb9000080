/* The convex outline round a model along which its balloons are placed. */
#ifndef INKPOT_ANNOTATE_RING_H
#define INKPOT_ANNOTATE_RING_H

#include "renderer/annotate/part_map.h"

struct octagon {
    struct vec2 corners[8];
    int count;
};

/*
 * A box, less each corner that the parts leave empty, as they do in a view along a diagonal. A
 * slanting side stays `clearance` from every part's box, and is at least `shortest` long.
 */
struct octagon ring_in_box(struct box2 box, const struct part_showing *parts, uint32_t part_count,
                           float clearance, float shortest);

#endif
