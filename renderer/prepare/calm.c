/*
 * Gives a scan broad, calm normals, so that drawn styles get clean shapes of tone and not confetti.
 * Normals are blurred in space, on a grid, which costs the same however dense the scan is. The grid
 * holds n nᵀ, which is alike for the two sides of a thin wall, so they do not cancel.
 */
#include "renderer/prepare/normals.h"

static const float CELL_SIZE = 0.025f; /* mesh units; the blur is about as wide */
enum { BORDER = 2, TERMS = 8 };

/* xx, yy, zz, xy, yz, zx, and padding to a vector's width. */
struct tensor {
    float terms[TERMS];
};

struct field {
    struct vec3 origin;
    size_t sizes[3];
    struct tensor *cells;
};

static void add_tensor(struct tensor *sum, const struct tensor *tensor, float weight) {
    for (int i = 0; i < TERMS; i++)
        sum->terms[i] += tensor->terms[i] * weight;
}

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

/* The eight cells round a point, and their trilinear weights. */
struct footprint {
    struct tensor *cells[8];
    float weights[8];
};

static inline struct footprint footprint_of(const struct field *field, struct vec3 point) {
    struct vec3 at = scale3(sub3(point, field->origin), 1 / CELL_SIZE);
    int x = (int)at.x, y = (int)at.y, z = (int)at.z;
    struct vec3 share = sub3(at, (struct vec3){x, y, z});
    struct footprint footprint;
    for (int i = 0; i < 8; i++) {
        footprint.cells[i] =
            &field->cells[((z + i / 4) * field->sizes[1] + y + i / 2 % 2) * field->sizes[0] + x +
                          i % 2];
        footprint.weights[i] = (i % 2 ? share.x : 1 - share.x) *
                               (i / 2 % 2 ? share.y : 1 - share.y) *
                               (i / 4 ? share.z : 1 - share.z);
    }
    return footprint;
}

/* The border of empty cells keeps one row from bleeding into the next. */
static void blur_along(struct task *task, struct field *field, size_t stride) {
    size_t count = field->sizes[0] * field->sizes[1] * field->sizes[2];
    struct tensor *before = task_zeroed(task, stride, sizeof *before);
    for (size_t first = 0; first + stride < count; first += stride)
        for (size_t i = 0; i < stride; i++) {
            struct tensor *cell = &field->cells[first + i], was = *cell;
            add_tensor(cell, &before[i], 0.5f);
            add_tensor(cell, cell + stride, 0.5f);
            before[i] = was;
        }
    pool_free(before);
}

/* Multiplying draws a normal towards the prevailing one; where none prevails, it stays. */
static struct vec3 calmed(const struct tensor *tensor, struct vec3 normal) {
    const float *t = tensor->terms;
    struct vec3 rows[3] = {{t[0], t[3], t[5]}, {t[3], t[1], t[4]}, {t[5], t[4], t[2]}},
                calm = normal;
    for (int i = 0; i < 2; i++)
        calm = unit3((struct vec3){dot3(rows[0], calm), dot3(rows[1], calm), dot3(rows[2], calm)});
    return dot3(calm, calm) > 0.5f ? calm : normal;
}

/* A wedge's place, and the area of scan that it stands for. */
struct site {
    struct vec3 at;
    float area;
};

static struct site *list_sites(struct surface *surface, const struct wedges *wedges) {
    struct site *sites = task_zeroed(surface->task, wedges->count, sizeof *sites);
    for (uint32_t face = 0; face < surface->mesh.face_count; face++)
        for (uint32_t corner = 3 * face; surface_is_scanned(surface, face) && corner < 3 * face + 3;
             corner++) {
            struct site *site = &sites[wedges->of_corner[corner]];
            *site = (struct site){surface_point(surface, corner),
                                  site->area + surface->areas[face] / (CELL_SIZE * CELL_SIZE)};
        }
    return sites;
}

struct vec3 *surface_calm_normals(struct surface *surface, const struct wedges *wedges) {
    struct site *sites = list_sites(surface, wedges);
    struct field field = field_around(surface);
    for (uint32_t wedge = 0; wedge < wedges->count; wedge++) {
        if (sites[wedge].area == 0)
            continue;
        struct vec3 n = wedges->normals[wedge];
        struct tensor tensor = {{n.x * n.x, n.y * n.y, n.z * n.z, n.x * n.y, n.y * n.z, n.z * n.x}};
        struct footprint footprint = footprint_of(&field, sites[wedge].at);
        for (int i = 0; i < 8; i++)
            add_tensor(footprint.cells[i], &tensor, footprint.weights[i] * sites[wedge].area);
    }
    blur_along(surface->task, &field, 1);
    blur_along(surface->task, &field, field.sizes[0]);
    blur_along(surface->task, &field, field.sizes[0] * field.sizes[1]);
    struct vec3 *normals = task_alloc(surface->task, wedges->count, sizeof *normals);
    for (uint32_t wedge = 0; wedge < wedges->count; wedge++) {
        struct tensor tensor = {0};
        if (sites[wedge].area > 0) {
            struct footprint footprint = footprint_of(&field, sites[wedge].at);
            for (int i = 0; i < 8; i++)
                add_tensor(&tensor, footprint.cells[i], footprint.weights[i]);
        }
        normals[wedge] = calmed(&tensor, wedges->normals[wedge]);
    }
    pool_free(field.cells);
    pool_free(sites);
    return normals;
}
