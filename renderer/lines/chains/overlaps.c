/* Edges that fall on each other in the picture are drawn once: a plotter's pen would blot them. */
#include <stdlib.h>

#include "renderer/lines/chains/grid.h"

/* In pixels from the start of a stretch. */
struct cut {
    float from, to;
};

struct trimmer {
    struct task *task;
    struct grid grid;
    LIST(struct cut) cuts;
    struct chains kept;
    bool drawing; /* the last kept chain reaches the current point */
};

static int compare_cuts(const void *a, const void *b) {
    float left = ((const struct cut *)a)->from, right = ((const struct cut *)b)->from;
    return (left > right) - (left < right);
}

/* The part of a stretch that `other` runs beside; empty if it only crosses or meets it. */
static struct cut cut_by(const struct stretch *other, struct vec2 start, struct vec2 heading,
                         float length, float tolerance) {
    struct vec2 a = sub2(other->start, start), b = sub2(other->end, start);
    float along[2] = {dot2(a, heading), dot2(b, heading)},
          across[2] = {cross2(heading, a), cross2(heading, b)};
    struct cut cut = {greater(lesser(along[0], along[1]), 0),
                      lesser(greater(along[0], along[1]), length)};
    float slope = (across[1] - across[0]) / (along[1] - along[0]);
    if (cut.to - cut.from < lesser(LINES.shortest_cut, length / 2) ||
        !(fabsf(slope) < LINES.crossing_slope))
        return (struct cut){0};
    float at_from = across[0] + slope * (cut.from - along[0]),
          at_to = across[0] + slope * (cut.to - along[0]);
    if (fabsf(at_from) <= tolerance && fabsf(at_to) <= tolerance)
        return cut;
    /* Lines that merely converge keep their tips, unless they run together for a long way. */
    if (slope == 0 || fabsf(slope) > LINES.converging_slope * tolerance)
        return (struct cut){0};
    float meeting = along[0] - across[0] / slope, spread = tolerance / fabsf(slope);
    return (struct cut){greater(cut.from, meeting - spread), lesser(cut.to, meeting + spread)};
}

static void keep(struct trimmer *trimmer, const struct chain *source, struct vec2 start,
                 struct vec2 end) {
    struct chains *kept = &trimmer->kept;
    if (!trimmer->drawing || kept->list.count == 0) {
        LIST_ADD(trimmer->task, kept->list,
                 (struct chain){.first = kept->points.count,
                                .count = 1,
                                .part = source->part,
                                .kind = source->kind,
                                .traits = source->traits});
        LIST_ADD(trimmer->task, kept->points, start);
    }
    LIST_ADD(trimmer->task, kept->points, end);
    kept->list.items[kept->list.count - 1].count++;
    grid_add(&trimmer->grid, start, end, 0);
    trimmer->drawing = true;
}

static void trim_stretch(struct trimmer *trimmer, const struct chain *chain, struct vec2 start,
                         struct vec2 end, float tolerance) {
    float length = distance2(start, end), done = 0;
    struct vec2 heading = unit2(sub2(end, start));
    grid_search(&trimmer->grid, start, end, tolerance);
    trimmer->cuts.count = 0;
    for (size_t i = 0; i < trimmer->grid.found.count; i++) {
        struct cut cut = cut_by(&trimmer->grid.stretches.items[trimmer->grid.found.items[i]], start,
                                heading, length, tolerance);
        if (cut.to > cut.from)
            LIST_ADD(trimmer->task, trimmer->cuts, cut);
    }
    if (trimmer->cuts.count > 1)
        qsort(trimmer->cuts.items, trimmer->cuts.count, sizeof(struct cut), compare_cuts);
    for (size_t i = 0; i < trimmer->cuts.count; i++) {
        struct cut cut = trimmer->cuts.items[i];
        if (cut.from > done + LINES.shortest_cut)
            keep(trimmer, chain, mix2(start, end, done / length),
                 mix2(start, end, cut.from / length));
        trimmer->drawing = false;
        done = greater(done, cut.to);
    }
    if (length > 0 && (trimmer->cuts.count == 0 || length > done + LINES.shortest_cut))
        keep(trimmer, chain, mix2(start, end, done / length), end);
}

/* A curved outline folds back on itself by a fraction of a stroke, and its hidden part runs close
 * beside it. */
static float tolerance_of(const struct chain *chain, float length, const struct ink *ink) {
    if (!(chain->traits & (TRAIT_CURVED | TRAIT_ORGANIC)))
        return LINES.same_line;
    if (chain->traits & TRAIT_ROUNDED)
        return LINES.same_rounded_edge * ink->size;
    float width = lesser(chain_width(chain, ink), LINES.widest_fold_pen * ink->size);
    if ((chain->traits & TRAIT_NOISY) && length < LINES.short_ridge * ink->size)
        return width;
    return greater(
        LINES.same_line,
        width * (chain->traits & TRAIT_HIDDEN ? LINES.hidden_fold_distance : LINES.fold_distance));
}

static void trim_chain(struct trimmer *trimmer, const struct chains *chains,
                       const struct chain *chain, float tolerance) {
    const struct vec2 *points = &chains->points.items[chain->first];
    trimmer->drawing = false;
    for (uint32_t i = 1; i < chain->count; i++)
        trim_stretch(trimmer, chain, points[i - 1], points[i], tolerance);
}

void chains_remove_overlaps(struct task *task, struct chains *chains, const struct ink *ink) {
    uint32_t *order = chains_by_priority(task, chains);
    struct trimmer trimmer = {.task = task};
    grid_init(&trimmer.grid, task, chains);
    for (size_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[order[i]];
        trim_chain(&trimmer, chains, chain, tolerance_of(chain, chain_length(chains, chain), ink));
    }
    grid_finish(&trimmer.grid);
    pool_free(trimmer.cuts.items);
    pool_free(order);
    chains_finish(chains);
    *chains = trimmer.kept;
}
