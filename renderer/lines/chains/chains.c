#include "renderer/lines/chains/chains.h"

#include <stdlib.h>

void chains_finish(struct chains *chains) {
    pool_free(chains->points.items);
    pool_free(chains->list.items);
    pool_free(chains->pressures.items);
    pool_free(chains->radii.items);
    *chains = (struct chains){0};
}

float chain_length(const struct chains *chains, const struct chain *chain) {
    const struct vec2 *points = &chains->points.items[chain->first];
    float length = 0;
    for (uint32_t i = 1; i < chain->count; i++)
        length += distance2(points[i - 1], points[i]);
    return length;
}

struct chains chains_of_spans(struct task *task, const span_list *spans) {
    struct chains chains = {0};
    for (size_t i = 0; i < spans->count; i++) {
        const struct span *span = &spans->items[i];
        if (!(span->traits & TRAIT_INKED))
            continue;
        LIST_ADD(task, chains.list,
                 (struct chain){.first = chains.points.count,
                                .count = 2,
                                .part = span->part,
                                .kind = span->kind,
                                .traits = span->traits});
        LIST_ADD(task, chains.points, span->ends[0]);
        LIST_ADD(task, chains.points, span->ends[1]);
    }
    return chains;
}

/* The point between two others that strays furthest from their chord, or 0 if none passes the
 * tolerance. */
static uint32_t furthest_between(const struct vec2 *points, uint32_t first, uint32_t last,
                                 float tolerance) {
    uint32_t furthest = 0;
    for (uint32_t i = first + 1; i < last; i++) {
        float distance = distance_to_segment(points[i], points[first], points[last]);
        if (distance > tolerance) {
            tolerance = distance;
            furthest = i;
        }
    }
    return furthest;
}

/* Douglas and Peucker, 1973, in place. `pending` has room for every point. */
static uint32_t simplify_points(struct task *task, struct vec2 *points, uint32_t count,
                                float tolerance, uint32_t *pending) {
    uint32_t kept = 1, anchor = 0, depth = 0;
    pending[depth++] = count - 1;
    while (depth > 0) {
        uint32_t last = pending[depth - 1],
                 split = furthest_between(points, anchor, last, tolerance);
        task_spend(task, last - anchor);
        if (split) {
            pending[depth++] = split;
        } else {
            points[kept++] = points[anchor = last];
            depth--;
        }
    }
    return kept;
}

/* A loop starts wherever it was first met, which may be the middle of a straight side. */
static void drop_needless_start(struct vec2 *points, struct chain *chain, float tolerance) {
    uint32_t last = chain->count - 1;
    if (!chain->closed || last < 4 ||
        distance_to_segment(points[0], points[last - 1], points[1]) > tolerance)
        return;
    points[last] = points[1];
    chain->first++;
    chain->count--;
}

void chains_simplify(struct task *task, struct chains *chains, float tolerance) {
    uint32_t *pending = task_alloc(task, chains->points.count, sizeof *pending);
    for (size_t i = 0; i < chains->list.count; i++) {
        struct chain *chain = &chains->list.items[i];
        struct vec2 *points = &chains->points.items[chain->first];
        chain->count = simplify_points(task, points, chain->count, tolerance, pending);
        drop_needless_start(points, chain, tolerance);
    }
    pool_free(pending);
}

/* Added to the rank of a hidden line, so that it sorts after every visible one. */
enum { HIDDEN_RANK = 1000 };

struct ranked_chain {
    int rank;
    float length;
    uint32_t chain;
};

static int compare_ranked(const void *a, const void *b) {
    const struct ranked_chain *left = a, *right = b;
    if (left->rank != right->rank)
        return left->rank - right->rank;
    if (left->length != right->length)
        return left->length > right->length ? -1 : 1;
    return left->chain < right->chain ? -1 : 1;
}

uint32_t *chains_by_priority(struct task *task, const struct chains *chains) {
    struct ranked_chain *ranked = task_alloc(task, chains->list.count, sizeof *ranked);
    for (uint32_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        ranked[i] = (struct ranked_chain){line_priority(chain->kind) +
                                              (chain->traits & TRAIT_HIDDEN ? HIDDEN_RANK : 0),
                                          chain_length(chains, chain), i};
    }
    qsort(ranked, chains->list.count, sizeof *ranked, compare_ranked);
    uint32_t *order = task_alloc(task, chains->list.count, sizeof *order);
    for (size_t i = 0; i < chains->list.count; i++)
        order[i] = ranked[i].chain;
    pool_free(ranked);
    return order;
}
