/* Axis-aligned bounding boxes. */
#ifndef INKPOT_BASE_MATH_BOUNDS_H
#define INKPOT_BASE_MATH_BOUNDS_H

#include "renderer/base/math/affine.h"

struct bounds {
    double min[3], max[3];
};

#define EMPTY_BOUNDS \
    ((struct bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline bool bounds_are_empty(const struct bounds *bounds) {
    return !(bounds->min[0] <= bounds->max[0]);
}

static inline void bounds_add(struct bounds *bounds, struct point point) {
    const double xyz[3] = {point.x, point.y, point.z};
    for (int i = 0; i < 3; i++) {
        bounds->min[i] = xyz[i] < bounds->min[i] ? xyz[i] : bounds->min[i];
        bounds->max[i] = xyz[i] > bounds->max[i] ? xyz[i] : bounds->max[i];
    }
}

static inline void bounds_merge(struct bounds *bounds, const struct bounds *other) {
    if (bounds_are_empty(other))
        return;
    bounds_add(bounds, point_of(other->min));
    bounds_add(bounds, point_of(other->max));
}

static inline double bounds_centre(const struct bounds *bounds, int axis) {
    return (bounds->min[axis] + bounds->max[axis]) / 2;
}

/* Half the diagonal. */
static inline double bounds_radius(const struct bounds *bounds) {
    const double *min = bounds->min, *max = bounds->max;
    return hypot(hypot(max[0] - min[0], max[1] - min[1]), max[2] - min[2]) / 2;
}

static inline struct point bounds_middle(const struct bounds *bounds) {
    return point_scale(point_add(point_of(bounds->min), point_of(bounds->max)), 0.5);
}

/* How far the box reaches from its middle along a unit direction. */
static inline double bounds_reach(const struct bounds *bounds, struct point direction) {
    struct point size = point_sub(point_of(bounds->max), point_of(bounds->min));
    return (fabs(direction.x) * size.x + fabs(direction.y) * size.y + fabs(direction.z) * size.z) /
           2;
}

/* Whether they come within `margin` of each other. */
static inline bool bounds_meet(const struct bounds *a, const struct bounds *b, double margin) {
    bool meet = true;
    for (int i = 0; i < 3; i++)
        meet &= a->min[i] <= b->max[i] + margin && b->min[i] <= a->max[i] + margin;
    return meet;
}

/* Moved, and larger by `margin` on each side. */
static inline struct bounds bounds_shifted(struct bounds bounds, struct point offset,
                                           double margin) {
    for (int i = 0; i < 3; i++) {
        bounds.min[i] += point_component(offset, i) - margin;
        bounds.max[i] += point_component(offset, i) + margin;
    }
    return bounds;
}

/* The bounds of the transformed box: tight, unless the map rotates it off the axes. */
static inline struct bounds bounds_mapped(const struct bounds *bounds, const struct affine *map) {
    struct bounds mapped = *bounds;
    for (int i = 0; i < 3 && !bounds_are_empty(bounds); i++) {
        mapped.min[i] = mapped.max[i] = map->rows[i][3];
        for (int j = 0; j < 3; j++) {
            double low = map->rows[i][j] * bounds->min[j], high = map->rows[i][j] * bounds->max[j];
            mapped.min[i] += low < high ? low : high;
            mapped.max[i] += low < high ? high : low;
        }
    }
    return mapped;
}

#endif
