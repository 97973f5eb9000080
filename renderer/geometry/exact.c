#include "renderer/geometry/exact.h"

/* Shares and sines this small are rounding errors, in single precision. */
static const double ROUNDING = 1e-5;

bool exact_shape_map(struct exact_shape *shape, const struct affine *map) {
    double scale = cbrt(fabs(affine_determinant(map)));
    for (int i = 0; i < 3; i++)
        if (!(fabs(point_length(point_of(map->rows[i])) / scale - 1) < ROUNDING))
            return false;
    shape->origin = affine_apply(map, shape->origin);
    shape->axis = point_unit(affine_turn(map, shape->axis));
    shape->radius *= scale;
    shape->minor *= scale;
    shape->deviation *= scale;
    return exact_shape_is_valid(shape);
}

bool exact_shape_is_valid(const struct exact_shape *shape) {
    return shape->kind < EXACT_KIND_COUNT && fabs(point_length(shape->axis) - 1) < ROUNDING &&
           shape->minor >= 0 && shape->deviation >= 0 &&
           isfinite(point_length(shape->origin) + fabs(shape->radius) + shape->minor +
                    fabs(shape->slope) + shape->deviation);
}

int exact_shape_cut(const struct exact_shape *shape, struct point on_plane, struct point normal,
                    struct exact_circle circles[2]) {
    const struct point sideways = point_cross(shape->axis, normal),
                       axis = shape->kind == EXACT_SPHERE ? normal : shape->axis;
    const double height = point_dot(point_sub(on_plane, shape->origin), axis);
    const bool is_square = shape->kind == EXACT_SPHERE || point_length(sideways) < ROUNDING;
    const double half_chord = sqrt(shape->minor * shape->minor - height * height);
    const int count = shape->kind == EXACT_TORUS ? 2 : 1;
    if (shape->kind == EXACT_TORUS && fabs(point_dot(axis, normal)) < ROUNDING &&
        fabs(point_dot(point_sub(on_plane, shape->origin), normal)) < shape->deviation) {
        for (int i = 0; i < 2; i++)
            circles[i] = (struct exact_circle){
                point_step(shape->origin, sideways, i ? shape->radius : -shape->radius), normal,
                shape->minor};
        return 2;
    }
    if (shape->kind < EXACT_CYLINDER || !is_square || (shape->minor > 0 && !(half_chord > 0)))
        return 0;
    for (int i = 0; i < count; i++)
        circles[i] = (struct exact_circle){
            point_step(shape->origin, axis, height), normal,
            fabs(shape->radius +
                 (shape->minor > 0 ? (i ? -half_chord : half_chord) : shape->slope * height))};
    return count;
}
