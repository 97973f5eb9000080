/*
 * Low-pass filters a scan's normals, so that drawn styles get large, clean shapes of tone.
 * Normals are blurred in space, on a grid, which costs the same however dense the scan is. The grid
 * holds n nᵀ, which is alike for the two sides of a thin wall, so they do not cancel.
 */
#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/prepare/features/normal_filter.h"

enum { BORDER = 2 };

/* xx, yy, zz, xy, yz, zx, and padding. */
typedef float tensor __attribute__((vector_size(32), aligned(16)));

struct field {
    struct vec3 origin;
    size_t sizes[3];
    tensor *cells;
};

static struct field field_around(struct mesh_builder *builder) {
    struct vec3 low = builder->points[0], high = low;
    for (uint32_t point = 1; point < builder->mesh.point_count; point++) {
        low = lesser3(low, builder->points[point]);
        high = greater3(high, builder->points[point]);
    }
    struct field field = {
        .origin = add_scaled3(low, (struct vec3){1, 1, 1}, -BORDER * PREPARE.filter_cell)};
    for (int axis = 0; axis < 3; axis++)
        field.sizes[axis] =
            (size_t)(component3(sub3(high, low), axis) / PREPARE.filter_cell) + 2 * BORDER + 1;
    field.cells = task_zeroed(builder->task, field.sizes[0] * field.sizes[1] * field.sizes[2],
                              sizeof *field.cells);
    return field;
}

/* The eight cells round a point. */
struct footprint {
    tensor *first;
    struct vec3 fraction;
};

static inline struct footprint footprint_of(const struct field *field, struct vec3 point) {
    struct vec3 at = scale3(sub3(point, field->origin), 1 / PREPARE.filter_cell);
    int x = (int)at.x, y = (int)at.y, z = (int)at.z;
    return (struct footprint){&field->cells[(z * field->sizes[1] + y) * field->sizes[0] + x],
                              sub3(at, (struct vec3){x, y, z})};
}

static inline tensor *cell_in(const struct field *field, const struct footprint *footprint, int i) {
    return footprint->first + (i / 4 * field->sizes[1] + i / 2 % 2) * field->sizes[0] + i % 2;
}

static inline float weight_in(const struct footprint *footprint, int i) {
    struct vec3 fraction = footprint->fraction;
    return (i % 2 ? fraction.x : 1 - fraction.x) * (i / 2 % 2 ? fraction.y : 1 - fraction.y) *
           (i / 4 ? fraction.z : 1 - fraction.z);
}

/* The border of empty cells keeps one row from bleeding into the next. */
static void blur_along(struct task *task, struct field *field, size_t stride) {
    size_t count = field->sizes[0] * field->sizes[1] * field->sizes[2];
    tensor *before = task_zeroed(task, stride, sizeof *before);
    for (size_t first = 0; first + stride < count; first += stride)
        for (size_t i = 0; i < stride; i++) {
            tensor *cell = &field->cells[first + i], was = *cell;
            *cell += (before[i] + cell[stride]) * 0.5f;
            before[i] = was;
        }
    pool_free(before);
}

/* Two steps of power iteration, n ← T n, turn a normal towards the principal axis of T = Σ n nᵀ. */
static inline struct vec3 filtered_normal(const tensor *sum, struct vec3 normal) {
    const tensor t = *sum;
    struct vec3 rows[3] = {{t[0], t[3], t[5]}, {t[3], t[1], t[4]}, {t[5], t[4], t[2]}},
                filtered = normal;
    for (int i = 0; i < 2; i++)
        filtered = (struct vec3){dot3(rows[0], filtered), dot3(rows[1], filtered),
                                 dot3(rows[2], filtered)};
    return dot3(filtered, filtered) > 1e-12f ? unit3(filtered) : normal;
}

SIMD_CLONES static void fill_field(struct field field, const struct wedges *wedges,
                                   const struct vec3 *places) {
    for (uint32_t wedge = 0; wedge < wedges->count; wedge++) {
        if (wedges->scanned_areas[wedge] == 0)
            continue;
        struct vec3 n = wedges->normals[wedge], m = scale3(n, wedges->scanned_areas[wedge]);
        tensor outer = {n.x * m.x, n.y * m.y, n.z * m.z, n.x * m.y, n.y * m.z, n.z * m.x};
        struct footprint footprint = footprint_of(&field, places[wedge]);
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            *cell_in(&field, &footprint, i) += outer * weight_in(&footprint, i);
    }
}

SIMD_CLONES static void read_field(struct field field, const struct wedges *wedges,
                                   const struct vec3 *places, struct vec3 *normals) {
    for (uint32_t wedge = 0; wedge < wedges->count; wedge++) {
        normals[wedge] = wedges->normals[wedge];
        if (wedges->scanned_areas[wedge] == 0)
            continue;
        tensor sum = {0};
        struct footprint footprint = footprint_of(&field, places[wedge]);
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            sum += *cell_in(&field, &footprint, i) * weight_in(&footprint, i);
        sum *= 1 / (sum[0] + sum[1] + sum[2] + 1e-30f);
        normals[wedge] = filtered_normal(&sum, normals[wedge]);
    }
}

struct vec3 *filter_normals(struct mesh_builder *builder, const struct wedges *wedges) {
    const struct mesh *mesh = &builder->mesh;
    struct vec3 *places = task_alloc(builder->task, wedges->count, sizeof *places);
    memcpy(places, builder->points, mesh->point_count * sizeof *places);
    for (uint32_t corner = 0; wedges->count > mesh->point_count && corner < 3 * mesh->face_count;
         corner++)
        if (wedges->of_corner[corner] >= mesh->point_count)
            places[wedges->of_corner[corner]] = corner_position(builder, corner);
    struct field field = field_around(builder);
    fill_field(field, wedges, places);
    blur_along(builder->task, &field, 1);
    blur_along(builder->task, &field, field.sizes[0]);
    blur_along(builder->task, &field, field.sizes[0] * field.sizes[1]);
    struct vec3 *normals = task_alloc(builder->task, wedges->count, sizeof *normals);
    read_field(field, wedges, places, normals);
    pool_free(field.cells);
    pool_free(places);
    return normals;
}
