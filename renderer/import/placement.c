#include "renderer/import/placement.h"

struct matrix matrix_product(const struct matrix *outer, const struct matrix *inner) {
    struct matrix product;
    for (int i = 0; i < 3; i++) {
        const double *row = outer->rows[i];
        for (int j = 0; j < 4; j++)
            product.rows[i][j] = row[0] * inner->rows[0][j] + row[1] * inner->rows[1][j] +
                                 row[2] * inner->rows[2][j] + (j == 3 ? row[3] : 0);
    }
    return product;
}

struct matrix matrix_from_columns(const double *numbers, int stride) {
    struct matrix matrix;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            matrix.rows[i][j] = numbers[j * stride + i];
    return matrix;
}

struct matrix matrix_from_parts(const double translation[3], const double rotation[4],
                                const double scale[3]) {
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double square = x * x + y * y + z * z + w * w, s = square > 0 ? 2 / square : 0;
    struct matrix matrix = {{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)},
                             {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)},
                             {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)}}};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            matrix.rows[i][j] *= scale[j];
        matrix.rows[i][3] = translation[i];
    }
    return matrix;
}

void matrix_blend_add(struct matrix_blend *blend, const struct matrix *matrix, double weight) {
    if (!(weight > 0))
        return;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            blend->sum.rows[i][j] += weight * matrix->rows[i][j];
    blend->weight += weight;
}

struct matrix matrix_blend_mean(const struct matrix_blend *blend, const struct matrix *if_empty) {
    if (blend->weight == 0)
        return *if_empty;
    struct matrix mean;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            mean.rows[i][j] = blend->sum.rows[i][j] / blend->weight;
    return mean;
}

/* Normals take the cofactors: the inverse transpose up to scale, and there even for a flat map. */
struct placement placement_of(const struct matrix *matrix) {
    struct placement placement = {.matrix = *matrix};
    double determinant = 0;
    for (int i = 0; i < 3; i++) {
        const double *a = matrix->rows[(i + 1) % 3], *b = matrix->rows[(i + 2) % 3];
        for (int j = 0; j < 3; j++)
            placement.for_normals[i][j] =
                a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3];
        determinant += matrix->rows[i][0] * placement.for_normals[i][0];
    }
    placement.mirrored = determinant < 0;
    return placement;
}

void placement_apply(const struct placement *placement, struct builder_vertex *vertex) {
    const struct builder_vertex local = *vertex;
    double normal[3], square = 0;
    for (int i = 0; i < 3; i++) {
        const double *row = placement->matrix.rows[i], *turn = placement->for_normals[i];
        vertex->position[i] = row[0] * local.position[0] + row[1] * local.position[1] +
                              row[2] * local.position[2] + row[3];
        normal[i] =
            turn[0] * local.normal[0] + turn[1] * local.normal[1] + turn[2] * local.normal[2];
        square += normal[i] * normal[i];
    }
    double scale = square > 0 ? (placement->mirrored ? -1 : 1) / sqrt(square) : 0;
    for (int i = 0; i < 3; i++)
        vertex->normal[i] = (float)(normal[i] * scale);
}
