#include "tests/unit/unit.h"

#include "renderer/base/math/affine.h"

/* It shears, mirrors and moves, and its determinant is -25. */
static const struct affine SKEW = {{{2, 1, 0, 5}, {0, 3, 1, -7}, {-1, 0, -4, 11}}};
static const struct point SAMPLE = {1, 2, 3};

#define assert_near(a, ...) assert_true(point_distance(a, (struct point)__VA_ARGS__) < 1e-12)

static void constructors_move_a_point_as_they_say(void **state) {
    (void)state;
    struct affine moved = affine_translation((struct point){10, 20, 30});
    assert_near(affine_apply(&moved, SAMPLE), {11, 22, 33});
    assert_near(affine_turn(&moved, SAMPLE), {1, 2, 3});
    struct affine scaled = affine_shift_and_scale((struct point){1, 0, -1}, 2);
    assert_near(affine_apply(&scaled, SAMPLE), {4, 4, 4});
    const double columns[] = {2, 0, -1, 0, 1, 3, 0, 0, 0, 1, -4, 0, 5, -7, 11, 1};
    struct affine read = affine_from_columns(columns, 4);
    assert_true(affine_equals(&read, &SKEW));
    read.rows[2][3]++;
    assert_false(affine_equals(&read, &SKEW));
}

static void a_quarter_turn_takes_each_axis_to_the_next(void **state) {
    (void)state;
    for (int axis = 0; axis < 3; axis++) {
        struct affine turn = affine_rotation(axis, 90);
        struct point from = point_of_axis((axis + 1) % 3), to = point_of_axis((axis + 2) % 3);
        assert_true(point_distance(affine_apply(&turn, from), to) < 1e-12);
        assert_true(point_distance(affine_apply(&turn, to), point_scale(from, -1)) < 1e-12);
    }
}

/* The quaternion, which is not of unit length, takes x to y, y to z and z to x. */
static void parts_scale_then_turn_then_translate(void **state) {
    (void)state;
    const double translation[] = {10, 20, 30}, scale[] = {2, 3, 4};
    struct affine map = affine_from_parts(translation, (double[]){1, 1, 1, 1}, scale);
    assert_near(affine_apply(&map, SAMPLE), {22, 22, 36});
    map = affine_from_parts(translation, (double[]){0, 0, 0, 0}, scale);
    assert_near(affine_apply(&map, SAMPLE), {12, 26, 42});
}

static void a_product_applies_its_inner_map_first(void **state) {
    (void)state;
    struct affine moved = affine_translation((struct point){1, 0, 0});
    struct affine product = affine_product(&SKEW, &moved);
    assert_near(affine_apply(&product, SAMPLE), {11, 2, -3});
    product = affine_product(&moved, &SKEW);
    assert_near(affine_apply(&product, SAMPLE), {10, 2, -2});
}

static void the_inverse_undoes_a_map(void **state) {
    (void)state;
    assert_true(affine_determinant(&SKEW) == -25);
    struct affine inverse = affine_inverse(&SKEW);
    assert_near(affine_apply(&inverse, affine_apply(&SKEW, SAMPLE)), {1, 2, 3});
    assert_near(affine_apply(&inverse, affine_offset(&SKEW)), {0, 0, 0});
    inverse = affine_inverse(&(struct affine){{{1, 0, 0, 0}, {0, 1, 0, 0}}});
    assert_false(isfinite(point_length(affine_apply(&inverse, SAMPLE))));
}

static void normals_stay_square_to_the_surface_and_outside_it(void **state) {
    (void)state;
    struct basis surface = basis_about(point_unit(SAMPLE));
    struct affine for_normals = affine_for_normals(&SKEW);
    struct point normal = affine_apply(&for_normals, surface.w);
    assert_true(fabs(point_dot(normal, affine_turn(&SKEW, surface.u))) < 1e-12);
    assert_true(fabs(point_dot(normal, affine_turn(&SKEW, surface.v))) < 1e-12);
    assert_true(point_dot(normal, affine_turn(&SKEW, surface.w)) > 0);
    for_normals = affine_for_normals(&(struct affine){{{2, 0, 0, 0}, {0, 3, 0, 0}}});
    assert_near(point_unit(affine_turn(&for_normals, SAMPLE)), {0, 0, 1});
}

static void only_turns_and_moves_are_rigid(void **state) {
    (void)state;
    struct affine turn = affine_rotation(1, 37), moved = affine_translation(SAMPLE);
    struct affine both = affine_product(&turn, &moved);
    assert_true(affine_is_rigid(&both));
    const struct affine others[] = {affine_shift_and_scale(SAMPLE, 1.001),
                                    affine_shift_and_scale(SAMPLE, -1),
                                    affine_translation((struct point){NAN, 0, 0}),
                                    {{{1, 0, 0, 0}, {0.6, 0.8, 0, 0}, {0, 0, 1, 0}}}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_false(affine_is_rigid(&others[i]));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constructors_move_a_point_as_they_say),
        cmocka_unit_test(a_quarter_turn_takes_each_axis_to_the_next),
        cmocka_unit_test(parts_scale_then_turn_then_translate),
        cmocka_unit_test(a_product_applies_its_inner_map_first),
        cmocka_unit_test(the_inverse_undoes_a_map),
        cmocka_unit_test(normals_stay_square_to_the_surface_and_outside_it),
        cmocka_unit_test(only_turns_and_moves_are_rigid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
