#include "renderer/builtins/builtin.h"
#include "tests/unit/mesh_checks.h"

static struct model *create(enum builtin builtin, int segments, double tolerance) {
    struct error error;
    struct model *model =
        builtin_create(builtin, (struct fineness){segments, tolerance}, &generous, &error);
    assert_non_null(model);
    assert_true(model->exact_normals);
    return model;
}

struct box {
    struct point low, high;
};

static struct box bounds_of(const struct model *model, int part) {
    struct box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        if (!is_in_part(model, i / 3, part))
            continue;
        struct point at = corner_of(model, i / 3, i % 3);
        box.low =
            (struct point){fmin(box.low.x, at.x), fmin(box.low.y, at.y), fmin(box.low.z, at.z)};
        box.high =
            (struct point){fmax(box.high.x, at.x), fmax(box.high.y, at.y), fmax(box.high.z, at.z)};
    }
    return box;
}

static void the_teapot_has_its_known_shape(void **state) {
    (void)state;
    struct model *pot = create(BUILTIN_TEAPOT, 0, 0.0022); /* a quarter of a pixel in 800 */
    struct box box = bounds_of(pot, ALL_PARTS);
    assert_at_most(point_distance(box.low, (struct point){-3, -2, 0}), 0.003);
    assert_at_most(point_distance(box.high, (struct point){3.434, 2, 3.15}), 0.003);
    assert_true(pot->up[2] == 1 && pot->parametric);
    assert_in_range(pot->triangle_count, 10000, 25000);
    assert_at_most(worst_normal(pot), 20);
    for (size_t i = 0; i < (size_t)3 * pot->triangle_count; i++) {
        struct point at = corner_of(pot, i / 3, i % 3), normal = normal_of(pot, i / 3, i % 3);
        /* Ten degrees each way make 14 on a diagonal. Only the spout's lip turns faster. */
        if (point_distance(at, corner_of(pot, i / 3, i % 3 + 1)) > 0.035)
            assert_at_most(degrees_between(normal, normal_of(pot, i / 3, i % 3 + 1)), 14.5);
        if (hypot(at.x, at.y) < 1e-6)
            assert_at_most(degrees_between(normal, (struct point){0, 0, at.z - 1}), 0.01);
    }
    model_destroy(pot);
}

/* Open at the rim (4 sides), the lid (4), and both ends of the handle (4) and the spout (4). */
static void the_teapots_patches_join(void **state) {
    (void)state;
    struct model *whole = create(BUILTIN_TEAPOT, 5, 0), *open = create(BUILTIN_TEAPOT28, 5, 0);
    assert_int_equal(unmatched_edges(whole, ALL_PARTS), 16 * 5);
    assert_int_equal(unmatched_edges(open, ALL_PARTS), 20 * 5);
    assert_int_equal(whole->triangle_count, 32 * 50 - 8 * 5);
    assert_int_equal(open->triangle_count, 28 * 50 - 4 * 5);
    model_destroy(whole);
    model_destroy(open);
}

static void round_shapes_are_closed_and_within_tolerance(void **state) {
    (void)state;
    for (int n = 0; n < 6; n++) {
        double tolerance = 0.02 * pow(0.1, n % 3), ring = n < 3 ? 0 : 0.7, tube = 1 - ring;
        struct model *model = create(n < 3 ? BUILTIN_SPHERE : BUILTIN_TORUS, 0, tolerance);
        assert_int_equal(unmatched_edges(model, ALL_PARTS), 0);
        assert_at_most(worst_normal(model), 25);
        for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
            struct point at = point_scale(
                point_add(corner_of(model, i / 3, i % 3), corner_of(model, i / 3, i % 3 + 1)), 0.5);
            assert_at_most(fabs(hypot(hypot(at.x, at.z) - ring, at.y) - tube), tolerance);
        }
        assert_true(model->parametric && volume_of(model, ALL_PARTS) > 0);
        model_destroy(model);
    }
}

static void the_cube_is_twelve_triangles(void **state) {
    (void)state;
    struct model *cube = create(BUILTIN_CUBE, 0, 0.001);
    assert_int_equal(cube->triangle_count, 12);
    assert_int_equal(unmatched_edges(cube, ALL_PARTS), 0);
    assert_at_most(fabs(volume_of(cube, ALL_PARTS) - 8), 1e-12);
    assert_at_most(worst_normal(cube), 1e-6);
    model_destroy(cube);
}

static void gearbox_parts_are_closed_solids(void **state) {
    (void)state;
    static const struct fineness finenesses[] = {{0, 1}, {0, 0.001}, {1, 0}, {7, 0}, {5000, 0}};
    for (size_t i = 0; i < sizeof finenesses / sizeof *finenesses; i++) {
        struct model *model =
            create(BUILTIN_GEARBOX, finenesses[i].segments, finenesses[i].tolerance);
        for (int part = 0; part < (int)model->part_count; part++)
            if (unmatched_edges(model, part) > 0 || volume_of(model, part) <= 0)
                fail_msg("%s is not a solid at fineness %zu", model->parts[part].name, i);
        assert_at_most(worst_normal(model), 25);
        struct box box = bounds_of(model, ALL_PARTS);
        assert_at_most(point_length(point_add(box.low, box.high)), 1e-6);
        model_destroy(model);
    }
}

/* Whether a side of triangle `a` passes through triangle `b`, by more than rounding. */
static bool pierces(const struct model *model, size_t a, size_t b) {
    struct point normal = point_unit(face_of(model, b)), base = corner_of(model, b, 0);
    for (int side = 0; side < 3; side++) {
        struct point from = corner_of(model, a, side), to = corner_of(model, a, side + 1);
        double above = point_dot(point_sub(from, base), normal),
               below = point_dot(point_sub(to, base), normal);
        if (above * below >= 0 || fmin(fabs(above), fabs(below)) < 1e-6)
            continue;
        struct point hit = point_step(from, point_sub(to, from), above / (above - below));
        bool inside = true;
        for (int k = 0; k < 3; k++) {
            struct point start = corner_of(model, b, k),
                         along = point_unit(point_sub(corner_of(model, b, k + 1), start));
            inside = inside && point_dot(point_cross(along, point_sub(hit, start)), normal) > 1e-6;
        }
        if (inside)
            return true;
    }
    return false;
}

struct extent {
    float low[3], high[3];
    uint32_t triangle;
};

static int by_left_end(const void *a, const void *b) {
    float left = ((const struct extent *)a)->low[0], right = ((const struct extent *)b)->low[0];
    return (left > right) - (left < right);
}

static void check_no_triangles_cross(const struct model *model) {
    struct extent *extents = test_calloc(model->triangle_count, sizeof *extents);
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        struct extent *extent = &extents[i / 3];
        extent->triangle = i / 3;
        for (int axis = 0; axis < 3; axis++) {
            float value = model->positions[(size_t)3 * model->indices[i] + axis];
            extent->low[axis] = i % 3 == 0 || value < extent->low[axis] ? value : extent->low[axis];
            extent->high[axis] =
                i % 3 == 0 || value > extent->high[axis] ? value : extent->high[axis];
        }
    }
    qsort(extents, model->triangle_count, sizeof *extents, by_left_end);
    const struct extent *end = extents + model->triangle_count;
    for (const struct extent *a = extents; a < end; a++)
        for (const struct extent *b = a + 1; b < end && b->low[0] <= a->high[0]; b++)
            if (a->low[1] <= b->high[1] && b->low[1] <= a->high[1] && a->low[2] <= b->high[2] &&
                b->low[2] <= a->high[2] &&
                (pierces(model, a->triangle, b->triangle) ||
                 pierces(model, b->triangle, a->triangle)))
                fail_msg("%s passes through %s",
                         model->parts[model->triangle_parts[a->triangle]].name,
                         model->parts[model->triangle_parts[b->triangle]].name);
    test_free(extents);
}

static void gearbox_parts_keep_clear_of_each_other(void **state) {
    (void)state;
    for (int fine = 0; fine < 2; fine++) {
        struct model *model = create(BUILTIN_GEARBOX, 0, fine ? 0.001 : 1);
        assert_in_range(model->triangle_count, 15000, 45000);
        check_no_triangles_cross(model);
        model_destroy(model);
    }
}

static void every_builtin_obeys_the_triangle_limit(void **state) {
    (void)state;
    for (enum builtin builtin = 0; builtin < BUILTIN_COUNT; builtin++) {
        struct limits limits = {.max_triangles = 20000, .deadline = INFINITY};
        struct error error;
        assert_null(builtin_create(builtin, (struct fineness){INT32_MAX, 0}, &limits, &error));
        assert_int_equal(error.code, ERROR_TOO_LARGE);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_teapot_has_its_known_shape),
        cmocka_unit_test(the_teapots_patches_join),
        cmocka_unit_test(round_shapes_are_closed_and_within_tolerance),
        cmocka_unit_test(the_cube_is_twelve_triangles),
        cmocka_unit_test(gearbox_parts_are_closed_solids),
        cmocka_unit_test(gearbox_parts_keep_clear_of_each_other),
        cmocka_unit_test(every_builtin_obeys_the_triangle_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
