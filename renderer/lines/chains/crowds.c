/*
 * Threads, teeth and fins would clog a small picture. Where ink is dense, lines are taken in order
 * of priority, and one that runs too near an earlier one is left out (after Grabli, Durand and
 * Sillion, "Density measure for line-drawing simplification", 2004).
 */
#include "renderer/base/math/noise.h"
#include "renderer/base/pair_map.h"
#include "renderer/lines/chains/grid.h"
#include "renderer/lines/chains/ink_map.h"

enum sample_state { SAMPLE_CLEAR, SAMPLE_CROWDED, SAMPLE_OUTLINE };

struct sample {
    struct vec2 at;
    uint32_t next; /* the chain's point that follows */
    float length;
    enum sample_state state;
};

struct thinner {
    struct task *task;
    const struct chains *chains;
    const struct ink *ink;
    float pen_width; /* the crease pen's, in pixels */
    struct ink_map density, fine;
    const bool *outline; /* by cell of `fine` */
    struct grid drawn;
    LIST(struct sample) samples;
    struct chains kept;
};

static bool has_a_crowd(const struct ink_map *map) {
    for (size_t cell = map->columns + 1; cell + map->columns + 1 < (size_t)map->columns * map->rows;
         cell++)
        if (map->ink[cell] > LINES.crowded_density &&
            ink_map_density(map, cell) > LINES.crowded_density)
            return true;
    return false;
}

static bool is_near_a_kept_line(struct thinner *thinner, struct vec2 at) {
    float reach = thinner->ink->least_spacing * thinner->pen_width;
    grid_search(&thinner->drawn, at, at, reach);
    for (size_t i = 0; i < thinner->drawn.found.count; i++) {
        const struct stretch *other =
            &thinner->drawn.stretches.items[thinner->drawn.found.items[i]];
        if (distance_to_segment(at, other->start, other->end) < reach)
            return true;
    }
    return false;
}

static bool may_outline(const struct chain *chain) {
    return chain->kind == LINE_SILHOUETTE || chain->kind == LINE_BOUNDARY ||
           chain->kind == LINE_SECTION;
}

static bool is_on_outline(const struct thinner *thinner, const struct chain *chain,
                          struct vec2 at) {
    return may_outline(chain) && thinner->outline[ink_map_cell(&thinner->fine, at)];
}

static struct chain_sampler sampler_of(const struct thinner *thinner, const struct chain *chain) {
    return chain_sampler(thinner->chains, chain, thinner->pen_width * 1.5f);
}

static bool is_mostly_outline(const struct thinner *thinner, const struct chain *chain) {
    float balance = 0;
    for (struct chain_sampler sampler = sampler_of(thinner, chain);
         may_outline(chain) && chain_sample(&sampler);)
        balance += is_on_outline(thinner, chain, sampler.at) ? sampler.length : -sampler.length;
    return balance > 0;
}

/* Shares of a chain's length, and the mean density along it. */
struct crowding {
    float crowded, outline, density;
};

static struct crowding measure_crowding(struct thinner *thinner, const struct chain *chain) {
    struct crowding sums = {0};
    float total = 1e-9f;
    thinner->samples.count = 0;
    for (struct chain_sampler sampler = sampler_of(thinner, chain); chain_sample(&sampler);) {
        float density =
            ink_map_density(&thinner->density, ink_map_cell(&thinner->density, sampler.at));
        enum sample_state state =
            is_on_outline(thinner, chain, sampler.at) ? SAMPLE_OUTLINE
            : density > LINES.crowded_density && is_near_a_kept_line(thinner, sampler.at)
                ? SAMPLE_CROWDED
                : SAMPLE_CLEAR;
        LIST_ADD(thinner->task, thinner->samples,
                 (struct sample){sampler.at, sampler.next, sampler.length, state});
        total += sampler.length;
        sums.density += sampler.length * lesser(density, 1);
        sums.crowded += state == SAMPLE_CROWDED ? sampler.length : 0;
        sums.outline += state == SAMPLE_OUTLINE ? sampler.length : 0;
    }
    return (struct crowding){sums.crowded / total, sums.outline / total, sums.density / total};
}

/* Keeps the stretch that samples `first` up to `end` stand for. */
static void keep_stretch(struct thinner *thinner, struct chain chain, size_t first, size_t end) {
    const struct vec2 *points = &thinner->chains->points.items[chain.first];
    const struct sample *samples = thinner->samples.items;
    struct chains *kept = &thinner->kept;
    bool from_start = first == 0, to_end = end == thinner->samples.count;
    if (first >= end)
        return;
    struct vec2 last = to_end ? points[chain.count - 1] : samples[end].at;
    chain.first = kept->points.count;
    LIST_ADD(thinner->task, kept->points, from_start ? points[0] : samples[first - 1].at);
    for (uint32_t i = samples[first - !from_start].next; i < samples[end - to_end].next; i++)
        LIST_ADD(thinner->task, kept->points, points[i]);
    LIST_ADD(thinner->task, kept->points, last);
    chain.count = kept->points.count - chain.first;
    chain.closed &= from_start && to_end;
    chain.loose[0] &= from_start;
    chain.loose[1] &= to_end;
    LIST_ADD(thinner->task, kept->list, chain);
    for (uint32_t i = chain.first + 1; !(chain.traits & TRAIT_HIDDEN) && i < kept->points.count;
         i++)
        grid_add(&thinner->drawn, kept->points.items[i - 1], kept->points.items[i], 0);
}

static void keep_between_crowds(struct thinner *thinner, struct chain chain) {
    size_t first = 0, run = 0;
    float length = 0;
    for (size_t i = 0; i <= thinner->samples.count; i++) {
        if (i < thinner->samples.count && thinner->samples.items[i].state == SAMPLE_CROWDED) {
            length += thinner->samples.items[i].length;
            continue;
        }
        if (length > LINES.shortest_gap * thinner->pen_width) {
            keep_stretch(thinner, chain, first, run);
            first = i;
        }
        run = i + 1;
        length = 0;
    }
    keep_stretch(thinner, chain, first, thinner->samples.count);
}

static void thin_chain(struct thinner *thinner, struct chain chain, bool is_contour) {
    struct crowding crowding = measure_crowding(thinner, &chain);
    if (chain.kind == LINE_MARKED) {
        keep_stretch(thinner, chain, 0, thinner->samples.count);
        return;
    }
    if (!is_contour && crowding.crowded > LINES.crowded_share &&
        crowding.outline < (1 - LINES.crowded_share) / 2)
        return;
    float busy = smooth_step(LINES.busy_density, 2 * LINES.crowded_density, crowding.density) *
                 (1 - crowding.outline / 2);
    chain.thinning = busy * greater(0, 1 - LINES.thinnest_in_crowd * thinner->pen_width /
                                               chain_width(&chain, thinner->ink));
    if (is_contour)
        keep_stretch(thinner, chain, 0, thinner->samples.count);
    else
        keep_between_crowds(thinner, chain);
}

static uint32_t place_of(struct vec2 at) {
    return hash_numbers(lrintf(8 * at.x), lrintf(8 * at.y), 0);
}

/* Closed chains, and pairs with the same ends: half of a hole's rim is outline and half is crease.
 */
static bool *find_contours(struct task *task, const struct chains *chains) {
    bool *contours = task_zeroed(task, chains->list.count, sizeof *contours);
    struct pair_map by_ends = {0};
    for (uint32_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        if (chain->traits & (TRAIT_HIDDEN | TRAIT_ORGANIC))
            continue;
        uint32_t a = place_of(chains->points.items[chain->first]),
                 b = place_of(chains->points.items[chain->first + chain->count - 1]),
                 *other = pair_map_at(task, &by_ends, a < b ? a : b, a < b ? b : a);
        contours[i] = chain->closed;
        if (*other != NO_INDEX && !chain->closed)
            contours[i] = contours[*other] = true;
        *other = i;
    }
    pair_map_finish(&by_ends);
    return contours;
}

/* The outline and the contours are taken first, so that no other line displaces them. */
static void thin_all_chains(struct thinner *thinner) {
    const struct chains *chains = thinner->chains;
    uint32_t *order = chains_by_priority(thinner->task, chains);
    bool *outlines = task_zeroed(thinner->task, chains->list.count, sizeof *outlines);
    bool *contours = find_contours(thinner->task, chains);
    for (size_t i = 0; i < chains->list.count; i++)
        outlines[i] =
            contours[order[i]] || is_mostly_outline(thinner, &chains->list.items[order[i]]);
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < chains->list.count; i++)
            if (outlines[i] == (pass == 0))
                thin_chain(thinner, chains->list.items[order[i]], contours[order[i]]);
    pool_free(contours);
    pool_free(order);
    pool_free(outlines);
}

void chains_thin_crowds(struct task *task, struct chains *chains, const struct ink *ink) {
    if (chains->list.count == 0)
        return;
    struct thinner thinner = {task, chains, ink,
                              .pen_width =
                                  greater(ink->pens[LINE_CREASE].width, LINES.thinnest_width)};
    thinner.density = ink_map_create(task, chains, ink, LINES.density_cell * thinner.pen_width);
    if (has_a_crowd(&thinner.density)) {
        thinner.fine = ink_map_create(task, chains, ink, 1.5f * thinner.pen_width);
        bool *outline = ink_map_outline(task, &thinner.fine);
        thinner.outline = outline;
        grid_init(&thinner.drawn, task, chains);
        thin_all_chains(&thinner);
        grid_finish(&thinner.drawn);
        pool_free(outline);
        pool_free(thinner.fine.ink);
        pool_free(thinner.samples.items);
        chains_finish(chains);
        *chains = thinner.kept;
    }
    pool_free(thinner.density.ink);
}
