#include "renderer/geometry/bezier.h"
#include "renderer/geometry/tessellate.h"
#include "tests/unit/mesh_checks.h"

static const struct point zero = {0, 0, 0};

static double random_within(unsigned *seed, double reach) {
    return reach * (2.0 * rand_r(seed) / RAND_MAX - 1);
}

static void set_point(double xyz[3], struct point point) {
    xyz[0] = point.x;
    xyz[1] = point.y;
    xyz[2] = point.z;
}

static struct point get_point(const struct patch *patch, int index) {
    return (struct point){patch->points[index][0], patch->points[index][1],
                          patch->points[index][2]};
}

/* A bumpy sheet over the unit square. */
static struct patch random_patch(unsigned *seed, int order) {
    struct patch patch = {.order = order};
    for (int row = 0; row < order; row++)
        for (int i = 0; i < order; i++)
            set_point(patch.points[row * order + i],
                      (struct point){i / (order - 1.0) + random_within(seed, 0.08),
                                     row / (order - 1.0) + random_within(seed, 0.08),
                                     random_within(seed, 0.5)});
    return patch;
}

static double bernstein(int order, int i, double t) {
    return (order == 4 && i % 3 ? 3 : 1) * pow(t, i) * pow(1 - t, order - 1 - i);
}

/* The matrix form, which shares nothing with the code under test. */
static struct point by_definition(const struct patch *patch, double u, double v) {
    struct point sum = zero;
    for (int i = 0, order = patch->order; i < order * order; i++)
        sum = point_step(sum, get_point(patch, i),
                         bernstein(order, i % order, u) * bernstein(order, i / order, v));
    return sum;
}

static struct point normal_by_differences(const struct patch *patch, double u, double v) {
    const double h = 1e-5;
    return point_cross(point_sub(by_definition(patch, u + h, v), by_definition(patch, u - h, v)),
                       point_sub(by_definition(patch, u, v + h), by_definition(patch, u, v - h)));
}

static struct model *mesh_of(struct patch *patches, uint32_t count, int segments,
                             double tolerance) {
    struct model source = {.patch_count = count, .patches = patches};
    struct error error;
    struct model *model =
        tessellate(&source, (struct fineness){segments, tolerance}, &generous, &error);
    assert_non_null(model);
    return model;
}

static void evaluation_follows_the_definition(void **state) {
    (void)state;
    for (unsigned n = 0, seed = 1; n < 200; n++) {
        struct patch patch = random_patch(&seed, n % 2 ? 2 : 4), swapped = patch;
        int order = patch.order;
        for (int i = 0; i < order * order; i++)
            set_point(swapped.points[i], get_point(&patch, i % order * order + i / order));
        struct bicubic surface = bicubic_from_patch(&patch, zero),
                       v_first = bicubic_from_patch(&swapped, zero);
        double u = 0.5 + random_within(&seed, 0.5), v = 0.5 + random_within(&seed, 0.5);
        struct surface_point at = bicubic_evaluate(&surface, u, v);
        assert_at_most(point_distance(at.position, by_definition(&patch, u, v)), 1e-12);
        assert_at_most(point_distance(at.position, bicubic_evaluate(&v_first, v, u).position),
                       1e-12);
        assert_at_most(degrees_between(bicubic_normal(&surface, &at, u, v),
                                       normal_by_differences(&patch, u, v)),
                       1e-5);

        for (int corner = 0; corner < 4; corner++) {
            int i = corner % 2, row = corner / 2;
            assert_at_most(point_distance(bicubic_evaluate(&surface, i, row).position,
                                          get_point(&patch, (row * order + i) * (order - 1))),
                           0);
        }
        /* Inside the convex hull: in no direction further out than every control point. */
        struct point out = {random_within(&seed, 1), random_within(&seed, 1),
                            random_within(&seed, 1)};
        double furthest = -INFINITY;
        for (int i = 0; i < order * order; i++)
            furthest = fmax(furthest, point_dot(out, get_point(&patch, i)));
        assert_at_most(point_dot(out, at.position), furthest);
    }
}

/* Checks each triangle's middle and its sides' middles against the surface's tangent plane. */
static double furthest_stray(const struct model *model, const struct patch *patch) {
    double furthest = 0;
    for (size_t i = 0; i < model->triangle_count; i++) {
        for (int left_out = 0; left_out < 4; left_out++) {
            struct point at = zero;
            double u = 0, v = 0;
            for (int k = 0; k < 3; k++) {
                double weight = left_out == 3 ? 1.0 / 3 : k == left_out ? 0 : 0.5;
                at = point_step(at, corner_of(model, i, k), weight);
                u += weight * model->uvs[(size_t)2 * vertex_of(model, i, k)];
                v += weight * model->uvs[(size_t)2 * vertex_of(model, i, k) + 1];
            }
            furthest =
                fmax(furthest, fabs(point_dot(point_sub(at, by_definition(patch, u, v)),
                                              point_unit(normal_by_differences(patch, u, v)))));
        }
    }
    return furthest;
}

static void the_tolerance_is_met_without_waste(void **state) {
    (void)state;
    for (unsigned n = 0, seed = 2; n < 24; n++) {
        struct patch patch = random_patch(&seed, n % 4 ? 4 : 2);
        double tolerance = 0.03 * pow(0.15, n % 3);
        struct model *model = mesh_of(&patch, 1, 0, tolerance);
        double stray = furthest_stray(model, &patch);
        assert_at_most(stray, tolerance);
        assert_at_most(tolerance / 8, stray);
        assert_at_most(worst_normal(model), n % 3 == 2 ? 13 : 60);
        model_destroy(model);
    }
}

static void uniform_division_is_a_grid(void **state) {
    (void)state;
    unsigned seed = 3;
    struct patch patch = random_patch(&seed, 4);
    for (int segments = 1; segments < 40; segments++) {
        struct model *model = mesh_of(&patch, 1, segments, 0);
        assert_int_equal(model->triangle_count, 2 * segments * segments);
        assert_int_equal(unmatched_edges(model, ALL_PARTS), 4 * segments);
        for (size_t i = 0; i < (size_t)2 * model->vertex_count; i++)
            assert_at_most(fabs(remainder(model->uvs[i] * segments, 1)), 1e-5);
        model_destroy(model);
    }
}

static void a_flat_quadrilateral_is_two_triangles(void **state) {
    (void)state;
    /* A trapezium, and a dart whose inner diagonal is the longer one. */
    struct patch patches[] = {{2, {{0, 0, 0}, {4, 0, 0}, {1, 1, 0}, {2, 1, 0}}},
                              {2, {{0, 0, 0}, {5, -1, 0}, {5, 1, 0}, {4, 0, 0}}}};
    const double areas[] = {2.5, 4};
    for (int i = 0; i < 2; i++) {
        struct model *model = mesh_of(&patches[i], 1, 0, 1e-4);
        assert_int_equal(model->triangle_count, 2);
        assert_at_most(fabs(fabs(face_of(model, 0).z) + fabs(face_of(model, 1).z) - 2 * areas[i]),
                       1e-5);
        model_destroy(model);
    }
}

/*
 * A closed box from a lattice of 4 × 4 × 4 points, each face starting from a corner of its own. The
 * edges of the bottom are straight but unevenly run, and the bottom itself is bilinear.
 */
static void random_box(unsigned *seed, double scale, double shift, struct patch faces[6]) {
    struct point lattice[4][4][4];
    static const double uneven[] = {0, 0.15, 0.8, 1};
    for (int i = 0; i < 64; i++) {
        int x = i % 4, y = i / 4 % 4, z = i / 16;
        double shake = z == 0 ? 0 : x == 0 ? 0.02 : 0.15;
        struct point at = {uneven[x] + random_within(seed, shake),
                           uneven[y] + random_within(seed, shake),
                           z / 3.0 + random_within(seed, shake)};
        lattice[x][y][z] = point_step((struct point){shift, 0, 0}, at, scale);
    }
    for (int face = 0; face < 6; face++) {
        int axis = face % 3, far = face / 3, turns = rand_r(seed) % 4;
        int order = faces[face].order = face == 2 ? 2 : 4, step = order == 2 ? 3 : 1;
        for (int i = 0; i < order * order; i++) {
            int a = i % order * step, b = i / order * step, at[3];
            for (int turn = 0; turn < turns; turn++) {
                int old = a;
                a = 3 - b;
                b = old;
            }
            at[axis] = 3 * far;
            at[(axis + 1) % 3] = far ? a : b;
            at[(axis + 2) % 3] = far ? b : a;
            /* As if each patch had been computed apart from the others. */
            struct point rounding = {0, random_within(seed, 1e-13 * scale), 0};
            set_point(faces[face].points[i], point_add(lattice[at[0]][at[1]][at[2]], rounding));
        }
    }
}

static void a_closed_surface_has_no_boundary_edge(void **state) {
    (void)state;
    static const double scales[] = {1, 1e-6, 1e6, 1}, shifts[] = {0, 0, 0, 3e6};
    for (unsigned n = 0, seed = 4; n < 40; n++) {
        struct patch faces[6];
        double scale = scales[n % 4];
        random_box(&seed, scale, shifts[n % 4], faces);
        struct model *model = mesh_of(faces, 6, n < 5 ? n + 1 : 0, scale * 0.3 * pow(0.25, n % 5));
        assert_int_equal(unmatched_edges(model, ALL_PARTS), 0);
        model->origin[0] = 0;
        assert_at_most(fabs(volume_of(model, ALL_PARTS) / pow(scale, 3) - 1), 0.35);
        model_destroy(model);
    }
}

static void a_shared_straight_edge_keeps_each_patchs_parameters(void **state) {
    (void)state;
    unsigned seed = 5;
    struct patch faces[6];
    random_box(&seed, 1, 0, faces);
    struct model *model = mesh_of(faces, 6, 0, 0.01);
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        const float *uv = model->uvs + (size_t)2 * model->indices[i];
        double nearest = INFINITY;
        for (int face = 0; face < 6; face++)
            nearest = fmin(nearest, point_distance(corner_of(model, i / 3, i % 3),
                                                   by_definition(&faces[face], uv[0], uv[1])));
        assert_at_most(nearest, 1e-5);
    }
    model_destroy(model);
}

static void a_collapsed_edge_has_the_limit_of_the_normal(void **state) {
    (void)state;
    for (unsigned n = 0, seed = 6; n < 8; n++) {
        struct patch patch = random_patch(&seed, 4);
        bool along_v = n % 2;
        int end = n / 2 % 2;
        struct point pole = {along_v ? 3 * end - 1 : 0.5, along_v ? 0.5 : 3 * end - 1, 0.3};
        for (int i = 0; i < 4; i++)
            set_point(patch.points[along_v ? 4 * i + 3 * end : 12 * end + i], pole);
        struct model *model = mesh_of(&patch, 1, n < 4 ? 6 : 0, 0.001);
        assert_true(n >= 4 || model->triangle_count == 2 * 6 * 6 - 6);
        assert_at_most(worst_normal(model), 60);
        for (size_t i = 0; i < model->vertex_count; i++) {
            double u = fmin(fmax(model->uvs[2 * i], 1e-4), 1 - 1e-4);
            double v = fmin(fmax(model->uvs[2 * i + 1], 1e-4), 1 - 1e-4);
            assert_at_most(degrees_between(point_load(model->normals + 3 * i),
                                           normal_by_differences(&patch, u, v)),
                           0.2);
        }
        model_destroy(model);
    }
}

static void check_refused(struct patch patch, struct fineness fineness, struct limits limits,
                          enum error_code code) {
    struct model source = {.patch_count = 1, .patches = &patch};
    struct error error;
    assert_null(tessellate(&source, fineness, &limits, &error));
    assert_int_equal(error.code, code);
}

static void bad_requests_are_refused(void **state) {
    (void)state;
    unsigned seed = 7;
    struct patch patch = random_patch(&seed, 4);
    check_refused(patch, (struct fineness){INT32_MAX, 0}, generous, ERROR_TOO_LARGE);
    check_refused(patch, (struct fineness){0, 0}, generous, ERROR_TOO_LARGE);
    check_refused(patch, (struct fineness){10, 0},
                  (struct limits){.max_triangles = 199, .deadline = INFINITY}, ERROR_TOO_LARGE);
    check_refused(patch, (struct fineness){10, 0}, (struct limits){.max_triangles = 200},
                  ERROR_DEADLINE);
    check_refused((struct patch){.order = 2}, (struct fineness){1, 0}, generous, ERROR_BAD_MODEL);
    patch.points[5][1] = NAN;
    check_refused(patch, (struct fineness){1, 0}, generous, ERROR_BAD_MODEL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(evaluation_follows_the_definition),
        cmocka_unit_test(the_tolerance_is_met_without_waste),
        cmocka_unit_test(uniform_division_is_a_grid),
        cmocka_unit_test(a_flat_quadrilateral_is_two_triangles),
        cmocka_unit_test(a_closed_surface_has_no_boundary_edge),
        cmocka_unit_test(a_shared_straight_edge_keeps_each_patchs_parameters),
        cmocka_unit_test(a_collapsed_edge_has_the_limit_of_the_normal),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
