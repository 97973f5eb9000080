#include "renderer/import/builder/placement.h"

#include <string.h>

void matrix_blend_add(struct matrix_blend *blend, const struct affine *matrix, double weight) {
    if (!(weight > 0))
        return;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            blend->sum.rows[i][j] += weight * matrix->rows[i][j];
    blend->weight += weight;
}

struct affine matrix_blend_mean(const struct matrix_blend *blend, const struct affine *if_empty) {
    if (blend->weight == 0)
        return *if_empty;
    struct affine mean;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            mean.rows[i][j] = blend->sum.rows[i][j] / blend->weight;
    return mean;
}

struct placement placement_of(const struct affine *matrix) {
    return (struct placement){*matrix, affine_for_normals(matrix), affine_determinant(matrix) < 0};
}

void placement_apply(const struct placement *placement, struct builder_vertex *vertex) {
    struct point at = affine_apply(&placement->matrix, point_of(vertex->position));
    memcpy(vertex->position, (double[3]){at.x, at.y, at.z}, sizeof vertex->position);
    point_store(point_unit(affine_turn(&placement->for_normals, point_load(vertex->normal))),
                vertex->normal);
}
