#include "renderer/prepare/affine.h"

#include <string.h>

#include "renderer/base/vec.h"

struct affine affine_shift_and_scale(const double shift[3], double scale) {
    struct affine map = {0};
    for (int i = 0; i < 3; i++) {
        map.rows[i][i] = scale;
        map.rows[i][3] = shift[i] * scale;
    }
    return map;
}

struct affine affine_then(const struct affine *first, const struct affine *second) {
    struct affine map = {0};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 3; k++)
                map.rows[i][j] += second->rows[i][k] * first->rows[k][j];
        map.rows[i][3] += second->rows[i][3];
    }
    return map;
}

static struct affine rotation(int axis, double degrees) {
    struct affine map = {0};
    int a = (axis + 1) % 3, b = (axis + 2) % 3;
    map.rows[axis][axis] = 1;
    map.rows[a][a] = map.rows[b][b] = cos(RADIANS(degrees));
    map.rows[b][a] = sin(RADIANS(degrees));
    map.rows[a][b] = -map.rows[b][a];
    return map;
}

struct affine affine_of_transform(const struct transform *transform) {
    struct affine map = {0};
    if (transform->has_matrix) {
        memcpy(map.rows, transform->matrix, sizeof map.rows);
        return map;
    }
    for (int i = 0; i < 3; i++)
        map.rows[i][i] = transform->scale[i];
    for (int axis = 0; axis < 3; axis++) {
        struct affine turn = rotation(axis, transform->rotate[axis]);
        map = affine_then(&map, &turn);
    }
    for (int i = 0; i < 3; i++)
        map.rows[i][3] = transform->translate[i];
    return map;
}

static double cofactor(const struct affine *map, int row, int column) {
    const double *a = map->rows[(row + 1) % 3], *b = map->rows[(row + 2) % 3];
    int j = (column + 1) % 3, k = (column + 2) % 3;
    return a[j] * b[k] - a[k] * b[j];
}

double affine_determinant(const struct affine *map) {
    double sum = 0;
    for (int j = 0; j < 3; j++)
        sum += map->rows[0][j] * cofactor(map, 0, j);
    return sum;
}

struct affine affine_inverse(const struct affine *map) {
    struct affine inverse = {0};
    double determinant = affine_determinant(map);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            inverse.rows[i][j] = cofactor(map, j, i) / determinant;
            inverse.rows[i][3] -= inverse.rows[i][j] * map->rows[j][3];
        }
    return inverse;
}
