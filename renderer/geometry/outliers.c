#include "renderer/geometry/outliers.h"

#include <stdlib.h>

enum { SAMPLES = 400, MOST_ROUNDS = 8 };

/* Outliers have at most this share of the area. */
static const double OUTLYING_SHARE = 0.02;
/* In the model's radii: the gap that parts them from it, and the whole's radius. */
static const double LEAST_GAP = 3, LEAST_GROWTH = 4;

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Of samples that are evenly spread over the area, less the furthest on each side. */
static struct bounds trimmed_bounds(const struct pieces *pieces, double total) {
    double sides[6][SAMPLES], sum = 0;
    size_t taken = 0;
    struct bounds own;
    for (size_t i = 0; i < pieces->count; i++)
        for (sum += pieces->measure(pieces->context, i, &own);
             taken < SAMPLES && (taken + 0.5) * total < sum * SAMPLES; taken++)
            for (int k = 0; k < 6; k++)
                sides[k][taken] = k < 3 ? own.min[k] : -own.max[k - 3];
    struct bounds trimmed = EMPTY_BOUNDS;
    for (int k = 0; k < 6 && taken == SAMPLES; k++) {
        qsort(sides[k], SAMPLES, sizeof(double), ascending);
        double side = sides[k][(int)(OUTLYING_SHARE * SAMPLES)];
        *(k < 3 ? &trimmed.min[k] : &trimmed.max[k - 3]) = k < 3 ? side : -side;
    }
    return trimmed;
}

/* Takes in the pieces that are near. Returns the area of the rest. */
static double grow(const struct pieces *pieces, struct bounds *core) {
    const struct bounds before = *core;
    const double gap = LEAST_GAP * bounds_radius(core);
    double outside = 0;
    struct bounds own;
    for (size_t i = 0; i < pieces->count; i++) {
        double area = pieces->measure(pieces->context, i, &own);
        bool is_near = area > 0;
        for (int axis = 0; is_near && axis < 3; axis++)
            is_near =
                own.min[axis] <= before.max[axis] + gap && own.max[axis] >= before.min[axis] - gap;
        if (is_near)
            bounds_merge(core, &own);
        else
            outside += area;
    }
    return outside;
}

struct bounds bounds_without_outliers(const struct pieces *pieces) {
    struct bounds whole = EMPTY_BOUNDS, own;
    double total = 0, outside = INFINITY;
    for (size_t i = 0; i < pieces->count; i++) {
        double area = pieces->measure(pieces->context, i, &own);
        total += area;
        if (area > 0)
            bounds_merge(&whole, &own);
    }
    struct bounds core = trimmed_bounds(pieces, total);
    for (int round = 0; round < MOST_ROUNDS && !bounds_are_empty(&core) &&
                        LEAST_GROWTH * bounds_radius(&core) < bounds_radius(&whole);
         round++) {
        double left = grow(pieces, &core);
        if (left == outside)
            return left <= OUTLYING_SHARE * total ? core : EMPTY_BOUNDS;
        outside = left;
    }
    return EMPTY_BOUNDS;
}
