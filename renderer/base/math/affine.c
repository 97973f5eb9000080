#include "renderer/base/math/affine.h"

#include "renderer/base/math/vec.h"

struct affine affine_translation(struct point offset) {
    return affine_shift_and_scale(offset, 1);
}

struct affine affine_shift_and_scale(struct point shift, double scale) {
    struct affine map = {0};
    for (int i = 0; i < 3; i++) {
        map.rows[i][i] = scale;
        map.rows[i][3] = point_component(shift, i) * scale;
    }
    return map;
}

struct affine affine_rotation(int axis, double degrees) {
    struct affine map = {0};
    int a = (axis + 1) % 3, b = (axis + 2) % 3;
    map.rows[axis][axis] = 1;
    map.rows[a][a] = map.rows[b][b] = cos(RADIANS(degrees));
    map.rows[b][a] = sin(RADIANS(degrees));
    map.rows[a][b] = -map.rows[b][a];
    return map;
}

struct affine affine_from_columns(const double *numbers, int stride) {
    struct affine map;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            map.rows[i][j] = numbers[j * stride + i];
    return map;
}

struct affine affine_from_parts(const double translation[3], const double rotation[4],
                                const double scale[3]) {
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double square = x * x + y * y + z * z + w * w, s = square > 0 ? 2 / square : 0;
    struct affine map = {{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)},
                          {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)},
                          {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)}}};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            map.rows[i][j] *= scale[j];
        map.rows[i][3] = translation[i];
    }
    return map;
}

struct affine affine_product(const struct affine *outer, const struct affine *inner) {
    struct affine product;
    for (int i = 0; i < 3; i++) {
        const double *row = outer->rows[i];
        for (int j = 0; j < 4; j++)
            product.rows[i][j] = row[0] * inner->rows[0][j] + row[1] * inner->rows[1][j] +
                                 row[2] * inner->rows[2][j] + (j == 3 ? row[3] : 0);
    }
    return product;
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

struct affine affine_between(const struct affine *from, const struct affine *to) {
    struct affine back = affine_inverse(from);
    return affine_equals(from, to) ? IDENTITY_AFFINE : affine_product(to, &back);
}

struct affine affine_for_normals(const struct affine *map) {
    struct affine turn = {0};
    double sign = affine_determinant(map) < 0 ? -1 : 1;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            turn.rows[i][j] = sign * cofactor(map, i, j);
    return turn;
}

bool affine_equals(const struct affine *a, const struct affine *b) {
    bool equal = true;
    for (int i = 0; i < 12; i++)
        equal &= a->rows[i / 4][i % 4] == b->rows[i / 4][i % 4];
    return equal;
}

bool affine_is_rigid(const struct affine *map) {
    const double tolerance = 1e-5;
    bool rigid = affine_determinant(map) > 0 && isfinite(point_length(affine_offset(map)));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            rigid &= fabs(point_dot(point_of(map->rows[i]), point_of(map->rows[j])) - (i == j)) <
                     tolerance;
    return rigid;
}
