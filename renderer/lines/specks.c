/* A short line that joins two others is part of the drawing; one that hangs free is dirt. */
#include "renderer/lines/grid.h"

/* Shorter chains than this, in pixels, must touch other lines at both ends. */
static float shortest_free_length(const struct chain *chain, const struct ink *ink) {
    bool hidden = chain->traits & TRAIT_HIDDEN;
    if (chain->kind == LINE_MARKED)
        return 0;
    if (chain->traits & TRAIT_ORGANIC)
        return (chain->kind == LINE_SILHOUETTE && !hidden ? 20 : 30) * ink->size;
    if (chain->traits & TRAIT_CURVED || chain->kind == LINE_INTERSECTION)
        return 4 * ink->size;
    return 1;
}

static bool touches_another(struct grid *grid, const struct chains *chains, uint32_t number,
                            int end, float radius) {
    const struct chain *chain = &chains->list.items[number];
    const struct vec2 *points = &chains->points.items[chain->first];
    struct vec2 at = points[end ? chain->count - 1 : 0];
    grid_search(grid, at, at, radius);
    for (size_t i = 0; i < grid->found.count; i++) {
        const struct stretch *other = &grid->stretches.items[grid->found.items[i]];
        if (other->chain != number && distance_to_segment(at, other->start, other->end) <= radius)
            return true;
    }
    return false;
}

static void add_chain(struct grid *grid, const struct chains *chains, uint32_t number) {
    const struct chain *chain = &chains->list.items[number];
    const struct vec2 *points = &chains->points.items[chain->first];
    for (uint32_t i = 1; i < chain->count; i++)
        grid_add(grid, points[i - 1], points[i], number);
}

static void find_loose_ends(struct grid *grid, struct chains *chains, uint32_t number,
                            const struct ink *ink) {
    struct chain *chain = &chains->list.items[number];
    float radius = clamp(chain_width(chain, ink) * 0.6f, 0.8f, 1 + 2 * ink->size);
    for (int end = 0; end < 2; end++)
        chain->loose[end] = !chain->closed && !touches_another(grid, chains, number, end, radius);
}

static float extent_of(const struct chains *chains, const struct chain *chain) {
    const struct vec2 *points = &chains->points.items[chain->first];
    struct vec2 low = points[0], high = points[0];
    for (uint32_t i = 1; i < chain->count; i++) {
        low = lesser2(low, points[i]);
        high = greater2(high, points[i]);
    }
    return distance2(low, high);
}

static bool is_speck(const struct chains *chains, const struct chain *chain,
                     const struct ink *ink) {
    float length = chain_length(chains, chain), shortest = shortest_free_length(chain, ink);
    if (chain->kind != LINE_MARKED && length < 0.5f)
        return true;
    if (chain->closed)
        return extent_of(chains, chain) < shortest * (chain->traits & TRAIT_ORGANIC ? 1 : 0.3f);
    return extent_of(chains, chain) < shortest &&
           (chain->loose[0] || chain->loose[1] || (chain->traits & TRAIT_HIDDEN));
}

void chains_remove_specks(struct task *task, struct chains *chains, const struct ink *ink) {
    /* Twice, since specks in a cluster hold each other up. */
    for (int round = 0; round < 2; round++) {
        struct grid grid;
        grid_init(&grid, task, chains);
        for (uint32_t i = 0; i < chains->list.count; i++)
            if (!(chains->list.items[i].traits & TRAIT_HIDDEN))
                add_chain(&grid, chains, i);
        for (uint32_t i = 0; i < chains->list.count; i++)
            find_loose_ends(&grid, chains, i, ink);
        grid_finish(&grid);
        size_t kept = 0, count = chains->list.count;
        for (size_t i = 0; i < count; i++)
            if (!is_speck(chains, &chains->list.items[i], ink))
                chains->list.items[kept++] = chains->list.items[i];
        chains->list.count = kept;
        if (kept == count)
            return;
    }
}
