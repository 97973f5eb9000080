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
    /* The solid part, or NO_INDEX, in each cell of a coarse grid over the picture. */
    uint32_t *cells;
    int columns, rows;
    float pitch;
};

static inline uint32_t part_map_at(const struct part_map *map, struct vec2 at) {
    const float x = at.x / map->pitch, y = at.y / map->pitch;
    return x >= 0 && y >= 0 && x < map->columns && y < map->rows
               ? map->cells[(size_t)y * map->columns + (size_t)x]
               : NO_INDEX;
}

/* A see-through part shows where nothing solid is in front of it, and hides nothing.
 * `reference_pixel` is the size here of a pixel of an 800-pixel picture. */
struct part_map part_map_create(struct task *task, const struct visible_set *visible,
                                uint32_t part_count, float reference_pixel);

#endif
