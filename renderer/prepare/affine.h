/* Affine maps in double precision, which keeps models far from the origin exact. */
#ifndef INKPOT_PREPARE_AFFINE_H
#define INKPOT_PREPARE_AFFINE_H

#include "renderer/job.h"

struct affine {
    double rows[3][4];
};

struct affine affine_of_transform(const struct transform *transform);
/* p to (p + shift) × scale. */
struct affine affine_shift_and_scale(const double shift[3], double scale);
/* `first`, then `second`. */
struct affine affine_then(const struct affine *first, const struct affine *second);
struct affine affine_inverse(const struct affine *map);
double affine_determinant(const struct affine *map);

static inline void affine_apply(const struct affine *map, const float point[3], double out[3]) {
    for (int i = 0; i < 3; i++)
        out[i] = map->rows[i][0] * point[0] + map->rows[i][1] * point[1] +
                 map->rows[i][2] * point[2] + map->rows[i][3];
}

#endif
