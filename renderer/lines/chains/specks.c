/* A short line that joins two others is part of the drawing; one that hangs free is noise. */
#include "renderer/lines/chains/grid.h"

struct speck_filter {
    struct grid grid; /* the visible chains */
    struct chains *chains;
    const struct ink *ink;
};

/* Smaller chains than this, in pixels, must touch other lines at both ends. */
static float smallest_free_size(const struct chain *chain, const struct ink *ink) {
    bool hidden = chain->traits & TRAIT_HIDDEN;
    if (chain->traits & TRAIT_ORGANIC)
        return (chain->kind == LINE_SILHOUETTE && !hidden ? LINES.organic_outline_speck
                                                          : LINES.organic_speck) *
               ink->size;
    if (chain->traits & TRAIT_ROUNDED)
        return LINES.rounded_speck * ink->size;
    if (chain->traits & TRAIT_CURVED || chain->kind == LINE_INTERSECTION)
        return LINES.curved_speck * ink->size;
    return 1;
}

/* Whether another chain, of at least `fewest_points`, passes under the pen at this place on a
 * chain. */
static bool touches_another(struct speck_filter *filter, uint32_t number, struct vec2 at,
                            uint32_t fewest_points) {
    const struct chain *chains = filter->chains->list.items;
    struct grid *grid = &filter->grid;
    float radius = clamp(chain_width(&chains[number], filter->ink) * LINES.touch_widths, 0.8f,
                         1 + 2 * filter->ink->size);
    grid_search(grid, at, at, radius);
    for (size_t i = 0; i < grid->found.count; i++) {
        const struct stretch *other = &grid->stretches.items[grid->found.items[i]];
        if (other->chain != number && chains[other->chain].count >= fewest_points &&
            distance_to_segment(at, other->start, other->end) <= radius)
            return true;
    }
    return false;
}

/* Whether a longer line runs beside all of it, which it would only thicken. */
static bool doubles_a_longer_line(struct speck_filter *filter, uint32_t number) {
    const struct chain *chain = &filter->chains->list.items[number];
    const struct vec2 *points = &filter->chains->points.items[chain->first];
    for (uint32_t i = 1; i < chain->count; i++) {
        int steps = (int)(distance2(points[i - 1], points[i]) / filter->ink->size / 2) + 2;
        for (int step = 0; step <= steps; step++)
            if (!touches_another(filter, number,
                                 mix2(points[i - 1], points[i], (float)step / steps),
                                 2 * chain->count))
                return false;
    }
    return true;
}

static float extent_of(const struct vec2 *points, uint32_t count) {
    struct vec2 low = points[0], high = points[0];
    for (uint32_t i = 1; i < count; i++) {
        low = lesser2(low, points[i]);
        high = greater2(high, points[i]);
    }
    return distance2(low, high);
}

/* Also marks the chain's loose ends. */
static bool is_speck(struct speck_filter *filter, uint32_t number) {
    struct chain *chain = &filter->chains->list.items[number];
    const struct vec2 *points = &filter->chains->points.items[chain->first];
    for (int end = 0; end < 2; end++)
        chain->loose[end] = !chain->closed &&
                            !touches_another(filter, number, points[end ? chain->count - 1 : 0], 0);
    float extent = extent_of(points, chain->count),
          smallest = smallest_free_size(chain, filter->ink);
    if (chain->kind == LINE_MARKED || chain->kind == LINE_SECTION)
        return false;
    if (chain->closed)
        return extent < smallest * (chain->traits & TRAIT_ORGANIC ? 1 : LINES.machined_loop_share);
    if (chain->loose[0] || chain->loose[1] || (chain->traits & TRAIT_HIDDEN))
        return extent < smallest;
    return extent < 0.5f ||
           ((chain->traits & TRAIT_CURVED) && extent < LINES.short_ridge * filter->ink->size &&
            doubles_a_longer_line(filter, number));
}

/* Returns whether it dropped any. */
static bool remove_specks_once(struct task *task, struct chains *chains, const struct ink *ink) {
    struct speck_filter filter = {.chains = chains, .ink = ink};
    size_t count = chains->list.count, kept = 0;
    grid_of_visible_chains(&filter.grid, task, chains);

    bool *specks = task_alloc(task, count, sizeof *specks);
    for (uint32_t i = 0; i < count; i++)
        specks[i] = is_speck(&filter, i);
    for (size_t i = 0; i < count; i++)
        if (!specks[i])
            chains->list.items[kept++] = chains->list.items[i];
    chains->list.count = kept;
    pool_free(specks);
    grid_finish(&filter.grid);
    return kept < count;
}

void chains_remove_specks(struct task *task, struct chains *chains, const struct ink *ink) {
    /* Twice, as a speck that touched only other specks is left loose by the first pass. */
    if (remove_specks_once(task, chains, ink))
        remove_specks_once(task, chains, ink);
}
