/* Affine maps in double precision, which keeps models far from the origin exact. */
#ifndef INKPOT_BASE_MATH_AFFINE_H
#define INKPOT_BASE_MATH_AFFINE_H

#include <stdbool.h>

#include "renderer/base/math/point.h"

/* The last column is the translation. */
struct affine {
    double rows[3][4];
};

#define IDENTITY_AFFINE ((struct affine){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

struct affine affine_translation(struct point offset);
/* p to (p + shift) × scale. */
struct affine affine_shift_and_scale(struct point shift, double scale);
/* Anticlockwise about axis 0, 1 or 2. */
struct affine affine_rotation(int axis, double degrees);
/* From four columns that start `stride` numbers apart. */
struct affine affine_from_columns(const double *numbers, int stride);
/* Scales, turns by a quaternion (x, y, z, w), then translates. */
struct affine affine_from_parts(const double translation[3], const double rotation[4],
                                const double scale[3]);

/* `inner` first, then `outer`. */
struct affine affine_product(const struct affine *outer, const struct affine *inner);
/* Not finite if the map is singular. */
struct affine affine_inverse(const struct affine *map);
/* What follows `from` to give `to`: exactly the identity if they are equal. */
struct affine affine_between(const struct affine *from, const struct affine *to);
double affine_determinant(const struct affine *map);
/* Carries normals, but for their length: the inverse transpose up to scale, even of a flat map. */
struct affine affine_for_normals(const struct affine *map);

bool affine_equals(const struct affine *a, const struct affine *b);
/* Whether it only turns and moves, within the rounding of single precision. A mirror does not. */
bool affine_is_rigid(const struct affine *map);

/* A direction or an offset through a map, without its translation. */
static inline struct point affine_turn(const struct affine *map, struct point vector) {
    return (struct point){point_dot(point_of(map->rows[0]), vector),
                          point_dot(point_of(map->rows[1]), vector),
                          point_dot(point_of(map->rows[2]), vector)};
}

/* Where it puts the origin. */
static inline struct point affine_offset(const struct affine *map) {
    return (struct point){map->rows[0][3], map->rows[1][3], map->rows[2][3]};
}

static inline struct point affine_apply(const struct affine *map, struct point point) {
    return point_add(affine_turn(map, point), affine_offset(map));
}

#endif
