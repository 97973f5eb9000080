/*
 * Each patch is a grid of inner vertices, framed by four rows that lie on its seams. Strips of
 * triangles zip neighbouring rows together, whether or not they are cut alike.
 */
#include "renderer/geometry/tessellate.h"

#include <string.h>

#include "renderer/base/memory_budget.h"
#include "renderer/geometry/patchwork.h"
#include "renderer/geometry/surface.h"

struct layout {
    uint32_t grid[2];           /* segments along u and v */
    uint32_t sides[SIDE_COUNT]; /* segments along each seam */
    bool has_inside;            /* otherwise one strip joins two opposite sides */
};

/* Evenly spaced vertex indices, by rising u or v. */
struct row {
    uint32_t first, stride, count;
};

struct mesher {
    const struct patchwork *work;
    const struct joined_patch *patch;
    struct model *model;
    const struct limits *limits;
    struct error *error;
};

static bool is_uncut(const struct layout *layout, int direction) {
    return layout->sides[2 * direction] == 1 && layout->sides[2 * direction + 1] == 1;
}

static struct layout lay_out(const struct joined_patch *patch) {
    struct layout layout;
    for (enum patch_side side = 0; side < SIDE_COUNT; side++)
        layout.sides[side] = division_segments(&patch->seams[side]->division);
    for (int direction = 0; direction < 2; direction++) {
        uint32_t segments = division_segments(&patch->divisions[direction]);
        layout.grid[direction] = segments > 2 ? segments : 2;
    }
    layout.has_inside = !is_uncut(&layout, 0) && !is_uncut(&layout, 1);
    return layout;
}

static bool allocate(struct model *model, const struct patchwork *work, const struct limits *limits,
                     struct error *error) {
    uint64_t vertices = 0, triangles = 0, collapsed = 0;
    for (uint32_t i = 0; i < work->count; i++) {
        struct layout layout = lay_out(&work->patches[i]);
        uint64_t inside = layout.has_inside * (layout.grid[0] - 1ull) * (layout.grid[1] - 1),
                 rim = 0;
        for (enum patch_side side = 0; side < SIDE_COUNT; side++) {
            rim += layout.sides[side];
            collapsed += work->patches[i].seams[side]->collapsed * layout.sides[side];
        }
        vertices += inside + rim + SIDE_COUNT;
        triangles += 2 * inside + rim - 2; /* by Euler's formula */
    }
    return surface_reserve(model, vertices, triangles, collapsed, limits, error);
}

/* `position` overrides the patch's own, so that neighbours agree to the last bit. */
static void add_vertex(struct mesher *mesher, double u, double v, const struct point *position) {
    struct surface_point at = bicubic_evaluate(&mesher->patch->surface, u, v);
    surface_add_vertex(mesher->model,
                       point_scale(position ? *position : at.position, mesher->work->size),
                       bicubic_normal(&mesher->patch->surface, &at, u, v), u, v);
}

static struct row add_side(struct mesher *mesher, enum patch_side side, uint32_t segments) {
    const struct patch_seam *seam = mesher->patch->seams[side];
    struct row row = {mesher->model->vertex_count, 1, segments + 1};
    for (uint32_t i = 0; i <= segments; i++) {
        uint32_t cut = mesher->patch->reversed[side] ? segments - i : i;
        double t = division_cut(&seam->division, cut, segments);
        struct point position = cubic_point(&seam->curve, t);
        double along = patchwork_parameter(mesher->patch, side, t), across = side % 2;
        add_vertex(mesher, side < SIDE_U0 ? along : across, side < SIDE_U0 ? across : along,
                   &position);
    }
    return row;
}

static struct point triangle_area_vector(const struct model *model, uint32_t a, uint32_t b,
                                         uint32_t c) {
    struct point corner = surface_position(model, a);
    return point_cross(point_sub(surface_position(model, b), corner),
                       point_sub(surface_position(model, c), corner));
}

/* Whether cutting the quadrilateral abcd from a to c leaves its halves facing opposite ways. */
static bool folds(const struct model *model, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return point_dot(triangle_area_vector(model, a, b, c), triangle_area_vector(model, a, c, d)) <=
           0;
}

/* Whether the next triangle of a strip takes the step from a to next_a, or that from b. */
static bool steps_along_a(const struct model *model, int direction, uint32_t a, uint32_t next_a,
                          uint32_t b, uint32_t next_b) {
    const float *t = model->uvs + direction;
    float lead = (t[2ul * a] + t[2ul * next_a]) - (t[2ul * b] + t[2ul * next_b]);
    if (fabsf(lead) > 1e-6f)
        return lead < 0;
    bool folds_by_a = folds(model, next_a, next_b, b, a);
    if (folds_by_a != folds(model, a, next_a, next_b, b))
        return !folds_by_a;
    /* The shorter diagonal, with a bias that keeps rounding from choosing between equal ones. */
    return point_distance(surface_position(model, next_a), surface_position(model, b)) <
           0.99 * point_distance(surface_position(model, a), surface_position(model, next_b));
}

/* Both rows run in `direction` (0 for u); `low` is the one with the lesser other parameter. */
static void zip(struct model *model, int direction, struct row low, struct row high) {
    struct row a = direction == 0 ? low : high, b = direction == 0 ? high : low;
    while (a.count > 1 || b.count > 1) {
        bool along_a = b.count == 1 ||
                       (a.count > 1 && steps_along_a(model, direction, a.first, a.first + a.stride,
                                                     b.first, b.first + b.stride));
        struct row *stepping = along_a ? &a : &b;
        surface_add_triangle(model, a.first, stepping->first + stepping->stride, b.first);
        stepping->first += stepping->stride;
        stepping->count--;
    }
}

static bool add_inside(struct mesher *mesher, const struct layout *layout,
                       const struct row sides[SIDE_COUNT]) {
    struct model *model = mesher->model;
    const struct division *divisions = mesher->patch->divisions;
    uint32_t first = model->vertex_count, width = layout->grid[0] - 1, height = layout->grid[1] - 1;
    struct row below = sides[SIDE_V0];
    for (uint32_t j = 1; j <= height; j++) {
        struct row row = {model->vertex_count, 1, width};
        double v = division_cut(&divisions[1], j, layout->grid[1]);
        for (uint32_t i = 1; i <= width; i++)
            add_vertex(mesher, division_cut(&divisions[0], i, layout->grid[0]), v, NULL);
        zip(model, 0, below, row);
        below = row;
        if (!limits_check_time(mesher->limits, mesher->error))
            return false;
    }
    zip(model, 0, below, sides[SIDE_V1]);
    zip(model, 1, sides[SIDE_U0], (struct row){first, width, height});
    zip(model, 1, (struct row){first + width - 1, width, height}, sides[SIDE_U1]);
    return true;
}

static bool add_patch(struct mesher *mesher) {
    struct layout layout = lay_out(mesher->patch);
    struct row sides[SIDE_COUNT];
    if (!layout.has_inside) {
        int direction = is_uncut(&layout, 1) ? 0 : 1;
        for (int i = 0; i < 2; i++)
            sides[i] = add_side(mesher, 2 * direction + i, layout.sides[2 * direction + i]);
        zip(mesher->model, direction, sides[0], sides[1]);
        return limits_check_time(mesher->limits, mesher->error);
    }
    for (enum patch_side side = 0; side < SIDE_COUNT; side++)
        sides[side] = add_side(mesher, side, layout.sides[side]);
    return add_inside(mesher, &layout, sides);
}

static bool fill(struct model *model, const struct patchwork *work, const struct limits *limits,
                 struct error *error) {
    if (!allocate(model, work, limits, error))
        return false;
    model->origin[0] = work->origin.x;
    model->origin[1] = work->origin.y;
    model->origin[2] = work->origin.z;
    for (uint32_t i = 0; i < work->count; i++)
        if (!add_patch(&(struct mesher){work, &work->patches[i], model, limits, error}))
            return false;
    return true;
}

struct model *tessellate(const struct model *source, struct fineness fineness,
                         const struct limits *limits, struct error *error) {
    struct model *model = model_create(source->format);
    if (!model) {
        error_no_memory(error);
        return NULL;
    }
    memcpy(model->up, source->up, sizeof model->up);
    model->warnings = source->warnings;

    struct patchwork work;
    if (!patchwork_init(&work, source, fineness, limits, error) ||
        !fill(model, &work, limits, error)) {
        model_destroy(model);
        model = NULL;
    }
    patchwork_finish(&work);
    return model;
}
