/* Finds the straight stretches of chains that lie near a place in the picture. */
#ifndef INKPOT_LINES_CHAINS_GRID_H
#define INKPOT_LINES_CHAINS_GRID_H

#include "renderer/lines/chains/chains.h"

struct stretch {
    struct vec2 start, end;
    uint32_t chain;
    uint32_t last_search; /* keeps one search from giving it twice */
};

struct grid_link {
    uint32_t stretch, next;
};

struct grid {
    struct task *task;
    struct vec2 origin;
    float per_pixel;
    int columns, rows;
    uint32_t *heads, searches;
    LIST(struct stretch) stretches;
    LIST(struct grid_link) links;
    LIST(uint32_t) found; /* the stretches that the last search gave */
};

/* An empty grid, large enough for these chains. */
void grid_init(struct grid *grid, struct task *task, const struct chains *chains);
/* Holds the chains that are not hidden. */
void grid_of_visible_chains(struct grid *grid, struct task *task, const struct chains *chains);
void grid_finish(struct grid *grid);
void grid_add(struct grid *grid, struct vec2 start, struct vec2 end, uint32_t chain);
/* Fills `found` with at least every stretch that comes within `radius` of the given one. */
void grid_search(struct grid *grid, struct vec2 start, struct vec2 end, float radius);

#endif
