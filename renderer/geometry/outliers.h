/* Tells a model from the few specks that lie far from it. */
#ifndef INKPOT_GEOMETRY_OUTLIERS_H
#define INKPOT_GEOMETRY_OUTLIERS_H

#include <stddef.h>

#include "renderer/base/math/bounds.h"

/* Triangles or parts. `measure` gives one's bounds and returns its area; 0 passes it over. */
struct pieces {
    double (*measure)(const void *context, size_t number, struct bounds *bounds);
    const void *context;
    size_t count;
};

/*
 * The bounds of the pieces that hold nearly all of the area, and of those near them. Empty, unless
 * what is outside would make the whole several times as large.
 */
struct bounds bounds_without_outliers(const struct pieces *pieces);

static inline bool bounds_hold(const struct bounds *outer, const struct bounds *inner) {
    for (int axis = 0; axis < 3; axis++)
        if (inner->min[axis] < outer->min[axis] || inner->max[axis] > outer->max[axis])
            return false;
    return true;
}

#endif
