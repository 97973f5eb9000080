#include "renderer/builtins/builtin.h"

#include "renderer/base/memory_budget.h"
#include "renderer/builtins/gearbox/gearbox.h"
#include "renderer/builtins/teapot.h"
#include "renderer/geometry/surface.h"

/* The torus is as wide as the sphere and the cube. */
static const double torus_ring = 0.7, torus_tube = 0.3;

/* A circle of radius `tube`, or its outer half, turned about y at a distance of `ring`. */
struct revolution {
    double ring, tube;
    uint32_t around, along; /* segments in u and in v */
    bool half;
};

static struct model *create_teapot(uint32_t patch_count, struct fineness fineness,
                                   const struct limits *limits, struct error *error) {
    struct patch patches[TEAPOT_PATCHES];
    teapot_patches(patches);
    struct model source = {
        .format = "builtin", .up = {0, 0, 1}, .patch_count = patch_count, .patches = patches};
    return tessellate(&source, fineness, limits, error);
}

static struct model *create_cube(struct fineness fineness, const struct limits *limits,
                                 struct error *error) {
    /* Each face's directions of rising u and v: seen from outside, an image stands upright. */
    static const struct point axes[6][2] = {
        {{1, 0, 0}, {0, 1, 0}}, {{0, 0, -1}, {0, 1, 0}}, {{-1, 0, 0}, {0, 1, 0}},
        {{0, 0, 1}, {0, 1, 0}}, {{1, 0, 0}, {0, 0, -1}}, {{1, 0, 0}, {0, 0, 1}},
    };
    struct patch faces[6];
    for (int i = 0; i < 6; i++) {
        faces[i].order = 2;
        for (int k = 0; k < 4; k++) {
            struct point corner = point_cross(axes[i][0], axes[i][1]);
            corner = point_step(corner, axes[i][0], k % 2 ? 1 : -1);
            corner = point_step(corner, axes[i][1], k / 2 ? 1 : -1);
            faces[i].points[k][0] = corner.x;
            faces[i].points[k][1] = corner.y;
            faces[i].points[k][2] = corner.z;
        }
    }
    struct model source = {
        .format = "builtin", .up = {0, 1, 0}, .patch_count = 6, .patches = faces};
    struct model *cube = tessellate(&source, fineness, limits, error);
    if (cube)
        cube->parametric = false;
    return cube;
}

/* A quarter turn stands for a patch's side. Each direction gets half of the tolerance. */
static uint32_t quarter_segments(double radius, struct fineness fineness) {
    const double most = 1 << 20, tolerance = fmax(fineness.tolerance, 0);
    if (fineness.segments > 0)
        return fmin(fineness.segments, most);
    double for_shape = 2 * sqrt(tolerance / radius);
    return fmin(ceil(M_PI / 2 / fmin(for_shape, surface_largest_turn(tolerance / 2))), most);
}

/* (cos, sin) of step / steps of a turn: exact on the axes, so seams and poles close to the bit. */
static struct point on_circle(uint32_t step, uint32_t steps) {
    uint32_t quarter = steps / 4;
    double angle = 2 * M_PI * (step % quarter) / steps;
    struct point point = {cos(angle), sin(angle), 0};
    for (uint32_t turns = step / quarter % 4; turns > 0; turns--)
        point = (struct point){-point.y, point.x, 0};
    return point;
}

/* u starts at the back and passes -x, the front and +x; v starts at the bottom or the inside. */
static void add_revolved_vertex(struct model *model, const struct revolution *shape, uint32_t i,
                                uint32_t j) {
    struct point turn = on_circle(i, shape->around), outwards = {-turn.y, 0, -turn.x};
    struct point tilt = shape->half ? on_circle(j + 3 * shape->along / 2, 2 * shape->along)
                                    : on_circle(j + shape->along / 2, shape->along);
    struct point normal = {outwards.x * tilt.x, tilt.y, outwards.z * tilt.x};
    surface_add_vertex(model, point_step(point_scale(outwards, shape->ring), normal, shape->tube),
                       normal, (double)i / shape->around, (double)j / shape->along);
}

static void add_revolved_cell(struct model *model, const struct revolution *shape) {
    uint32_t above = model->vertex_count - 1, below = above - (shape->around + 1);
    surface_add_triangle(model, below - 1, below, above);
    surface_add_triangle(model, below - 1, above, above - 1);
}

static bool fill_revolution(struct model *model, const struct revolution *shape,
                            const struct limits *limits, struct error *error) {
    uint64_t vertices = (shape->around + 1ull) * (shape->along + 1);
    uint64_t triangles = 2ull * shape->around * shape->along,
             at_poles = 2ull * shape->around * shape->half;
    if (!surface_reserve(model, vertices, triangles, at_poles, limits, error))
        return false;
    for (uint32_t j = 0; j <= shape->along; j++) {
        for (uint32_t i = 0; i <= shape->around; i++) {
            add_revolved_vertex(model, shape, i, j);
            if (i > 0 && j > 0)
                add_revolved_cell(model, shape);
        }
        if (!limits_check_time(limits, error))
            return false;
    }
    return true;
}

static struct model *create_revolution(double ring, double tube, struct fineness fineness,
                                       const struct limits *limits, struct error *error) {
    struct revolution shape = {ring, tube, 4 * quarter_segments(ring + tube, fineness),
                               (ring == 0 ? 2 : 4) * quarter_segments(tube, fineness), ring == 0};
    struct model *model = model_create("builtin");
    if (model ? fill_revolution(model, &shape, limits, error) : error_no_memory(error))
        return model;
    model_destroy(model);
    return NULL;
}

struct model *builtin_create(enum builtin builtin, struct fineness fineness,
                             const struct limits *limits, struct error *error) {
    switch (builtin) {
    case BUILTIN_TEAPOT:
        return create_teapot(TEAPOT_PATCHES, fineness, limits, error);
    case BUILTIN_TEAPOT28:
        return create_teapot(TEAPOT_PATCHES_WITHOUT_BOTTOM, fineness, limits, error);
    case BUILTIN_SPHERE:
        return create_revolution(0, 1, fineness, limits, error);
    case BUILTIN_TORUS:
        return create_revolution(torus_ring, torus_tube, fineness, limits, error);
    case BUILTIN_CUBE:
        return create_cube(fineness, limits, error);
    case BUILTIN_GEARBOX:
        return gearbox_create(fineness, limits, error);
    case BUILTIN_COUNT:
        break;
    }
    error_set(error, ERROR_INTERNAL, "There is no built-in model number %d.", (int)builtin);
    return NULL;
}
