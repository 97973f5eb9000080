/* Which part shows at each pixel of a frame. */
#ifndef INKPOT_ANNOTATE_PART_MAP_H
#define INKPOT_ANNOTATE_PART_MAP_H

#include "renderer/annotate/annotations.h"
#include "renderer/view/visible/visible_set.h"

/* Where one part shows. */
struct part_showing {
    bool shows;
    struct box2 box;
    /* Points well inside it, towards the left, right, top and bottom of the model. */
    struct anchor {
        struct vec2 at;
        float depth_score; /* the extra length of leader, in pixels, that its depth justifies */
        float score;       /* that, plus how far out it lies */
    } anchors[4];
};

struct part_map {
    struct part_showing *parts;
    struct box2 box; /* of them all; inside out if none shows */
};

/* A see-through part shows where nothing solid is in front of it, and hides nothing.
 * `reference_pixel` is the size here of a pixel of an 800-pixel picture. */
struct part_map part_map_create(struct task *task, const struct visible_set *visible,
                                uint32_t part_count, float reference_pixel);

#endif
