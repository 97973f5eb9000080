/*
 * Gives a scan broad, calm normals, so that drawn styles get clean shapes of tone and not confetti.
 * Normals are blurred in space, on a grid, which costs the same however dense the scan is. The grid
 * holds n nᵀ, which is alike for the two sides of a thin wall, so they do not cancel.
 */
#include <string.h>

#include "renderer/base/simd.h"
#include "renderer/prepare/normals.h"

static const float CELL_SIZE = 0.025f; /* mesh units; the blur is about as wide */
enum { BORDER = 2 };

/* xx, yy, zz, xy, yz, zx, and padding. */
typedef float tensor __attribute__((vector_size(32), aligned(16)));

struct field {
    struct vec3 origin;
    size_t sizes[3];
    tensor *cells;
};

static struct field field_around(struct surface *surface) {
    struct vec3 low = surface->points[0], high = low;
    for (uint32_t point = 1; point < surface->mesh.point_count; point++) {
        low = lesser3(low, surface->points[point]);
        high = greater3(high, surface->points[point]);
    }
    struct field field = {.origin = add_scaled3(low, (struct vec3){1, 1, 1}, -BORDER * CELL_SIZE)};
    for (int axis = 0; axis < 3; axis++)
        field.sizes[axis] =
            (size_t)(component3(sub3(high, low), axis) / CELL_SIZE) + 2 * BORDER + 1;
    field.cells = task_zeroed(surface->task, field.sizes[0] * field.sizes[1] * field.sizes[2],
                              sizeof *field.cells);
    return field;
}

/* The eight cells round a point. */
struct footprint {
    tensor *first;
    struct vec3 share;
};

static inline struct footprint footprint_of(const struct field *field, struct vec3 point) {
    struct vec3 at = scale3(sub3(point, field->origin), 1 / CELL_SIZE);
    int x = (int)at.x, y = (int)at.y, z = (int)at.z;
    return (struct footprint){&field->cells[(z * field->sizes[1] + y) * field->sizes[0] + x],
                              sub3(at, (struct vec3){x, y, z})};
}

static inline tensor *cell_in(const struct field *field, const struct footprint *footprint, int i) {
    return footprint->first + (i / 4 * field->sizes[1] + i / 2 % 2) * field->sizes[0] + i % 2;
}

static inline float weight_in(const struct footprint *footprint, int i) {
    struct vec3 share = footprint->share;
    return (i % 2 ? share.x : 1 - share.x) * (i / 2 % 2 ? share.y : 1 - share.y) *
           (i / 4 ? share.z : 1 - share.z);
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

/* Multiplying draws a normal towards the prevailing one; where none prevails, it stays. */
static inline struct vec3 calmed(const tensor *sum, struct vec3 normal) {
    const tensor t = *sum;
    struct vec3 rows[3] = {{t[0], t[3], t[5]}, {t[3], t[1], t[4]}, {t[5], t[4], t[2]}},
                calm = normal;
    for (int i = 0; i < 2; i++)
        calm = (struct vec3){dot3(rows[0], calm), dot3(rows[1], calm), dot3(rows[2], calm)};
    return dot3(calm, calm) > 1e-12f ? unit3(calm) : normal;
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
        normals[wedge] = calmed(&sum, normals[wedge]);
    }
}

struct vec3 *surface_calm_normals(struct surface *surface, const struct wedges *wedges) {
    const struct mesh *mesh = &surface->mesh;
    struct vec3 *places = task_alloc(surface->task, wedges->count, sizeof *places);
    memcpy(places, surface->points, mesh->point_count * sizeof *places);
    for (uint32_t corner = 0; wedges->count > mesh->point_count && corner < 3 * mesh->face_count;
         corner++)
        if (wedges->of_corner[corner] >= mesh->point_count)
            places[wedges->of_corner[corner]] = surface_point(surface, corner);
    struct field field = field_around(surface);
    fill_field(field, wedges, places);
    blur_along(surface->task, &field, 1);
    blur_along(surface->task, &field, field.sizes[0]);
    blur_along(surface->task, &field, field.sizes[0] * field.sizes[1]);
    struct vec3 *normals = task_alloc(surface->task, wedges->count, sizeof *normals);
    read_field(field, wedges, places, normals);
    pool_free(field.cells);
    pool_free(places);
    return normals;
}
