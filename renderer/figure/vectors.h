/* Vector algebra that sections and exploded views share. */
#ifndef INKPOT_FIGURE_VECTORS_H
#define INKPOT_FIGURE_VECTORS_H

#include <stdbool.h>

#include "renderer/geometry/point.h"
#include "renderer/prepare/affine.h"
#include "renderer/prepare/bounds.h"

static inline struct point point_of(const double xyz[3]) {
    return (struct point){xyz[0], xyz[1], xyz[2]};
}

static inline struct point point_of_axis(int axis) {
    return (struct point){axis == 0, axis == 1, axis == 2};
}

static inline double point_component(struct point point, int axis) {
    return axis == 0 ? point.x : axis == 1 ? point.y : point.z;
}

/* Its length is twice the triangle's area. */
static inline struct point area_vector(const struct point corners[3]) {
    return point_cross(point_sub(corners[1], corners[0]), point_sub(corners[2], corners[0]));
}

/* A direction or an offset through a map, without its translation. */
static inline struct point affine_turn(const struct affine *map, struct point vector) {
    return (struct point){point_dot(point_of(map->rows[0]), vector),
                          point_dot(point_of(map->rows[1]), vector),
                          point_dot(point_of(map->rows[2]), vector)};
}

static inline void bounds_add_point(struct bounds *bounds, struct point point) {
    bounds_add(bounds, (double[3]){point.x, point.y, point.z});
}

static inline void bounds_merge(struct bounds *bounds, const struct bounds *other) {
    bounds_add(bounds, other->min);
    bounds_add(bounds, other->max);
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

/* Right-handed and orthonormal. */
struct basis {
    struct point u, v, w;
};

/* For a coordinate axis, the other two are coordinate axes as well. */
static inline struct basis basis_about(struct point w) {
    struct point u = point_unit(point_cross(point_of_axis(fabs(w.x) > 0.7), w));
    return (struct basis){u, point_cross(w, u), w};
}

static inline struct point basis_coordinates(const struct basis *basis, struct point point) {
    return (struct point){point_dot(basis->u, point), point_dot(basis->v, point),
                          point_dot(basis->w, point)};
}

#endif
