/* A coarse grid over a picture's lines: how much ink each cell has, and which lie outside them. */
#ifndef INKPOT_LINES_CHAINS_INK_MAP_H
#define INKPOT_LINES_CHAINS_INK_MAP_H

#include "renderer/lines/chains/chains.h"

struct ink_map {
    struct vec2 origin;
    float per_pixel;
    int columns, rows; /* with two empty cells all round */
    float *ink;        /* the share of each cell that strokes cover, were none to overlap */
};

struct ink_map ink_map_create(struct task *task, const struct chains *chains, const struct ink *ink,
                              float cell_size);

static inline size_t ink_map_cell(const struct ink_map *map, struct vec2 at) {
    struct vec2 place = scale2(sub2(at, map->origin), map->per_pixel);
    return (size_t)place.y * map->columns + (size_t)place.x;
}

/* The mean of the 3 × 3 cells round one that is not on the border. */
float ink_map_density(const struct ink_map *map, size_t cell);

/* By cell: whether it is the first with ink that is met on some way in from the border. */
bool *ink_map_outline(struct task *task, const struct ink_map *map);

/* Points along a chain, about `spacing` apart. */
struct chain_sampler {
    const struct vec2 *points;
    uint32_t count, next;
    float spacing;
    int step, steps;
    struct vec2 at, heading;
    float length; /* that this sample stands for */
};

static inline struct chain_sampler chain_sampler(const struct chains *chains,
                                                 const struct chain *chain, float spacing) {
    return (struct chain_sampler){&chains->points.items[chain->first], chain->count,
                                  .spacing = spacing};
}

static inline bool chain_sample(struct chain_sampler *sampler) {
    if (++sampler->step >= sampler->steps) {
        if (++sampler->next >= sampler->count)
            return false;
        struct vec2 along =
            sub2(sampler->points[sampler->next], sampler->points[sampler->next - 1]);
        sampler->step = 0;
        sampler->steps = (int)(length2(along) / sampler->spacing) + 1;
        sampler->length = length2(along) / sampler->steps;
        sampler->heading = unit2(along);
    }
    sampler->at = mix2(sampler->points[sampler->next - 1], sampler->points[sampler->next],
                       (sampler->step + 0.5f) / sampler->steps);
    return true;
}

#endif
