/* What the planner reads of items, and no reply shows: axes, heads and cleaned names. */
#include "renderer/assembly/items/items.h"
#include "renderer/figure/parts/names.h"
#include "tests/unit/figure_fixture.h"

static void assert_near(struct point a, struct point b) {
    assert_float_equal(point_distance(a, b), 0, 1e-3);
}

/* An M4x10 whose head ends at y = 4; a copy, turned and moved; and a block. */
static void a_screw_has_its_axis_and_head_wherever_it_stands(void **state) {
    struct fixture *f = *state;
    add_part(f, "");
    add_turned(f, (const double[][2]){{0, -10}, {2, -10}, {2, 0}, {3.5, 0}, {3.5, 4}, {0, 4}}, 6);
    add_part(f, "");
    struct affine turn = affine_rotation(2, 130),
                  shift = affine_translation((struct point){30, 5, 7}),
                  motion = affine_product(&shift, &turn);
    f->parts.items[1].instance_of = 1;
    f->parts.items[1].transform = motion;
    add_part(f, "block");
    add_box(f, (struct point){10, 0, 0}, (struct point){15, 3, 1});
    finish_scene(f);
    struct item_table *items = items_find(&f->task, &f->scene, &f->table, (struct item_rules){0});
    assert_int_equal(items->item_count, 2);
    assert_string_equal(item_of_part(items, 1)->name, "M4x10 screw");
    assert_int_equal(item_of_part(items, 0)->pieces[1], items->piece_of_part[1]);
    assert_false(items->pieces[2].has_axis);
    for (int i = 0; i < 2; i++) {
        const struct hardware *screw = &items->pieces[i].hardware;
        const struct affine *placed = i ? &motion : &IDENTITY_AFFINE;
        assert_true(items->pieces[i].has_axis);
        assert_near(screw->head, affine_apply(placed, (struct point){0, 4, 0}));
        assert_near(screw->direction, affine_turn(placed, (struct point){0, -1, 0}));
        assert_near((struct point){screw->length, screw->diameter, screw->bore},
                    (struct point){14, 4, 0});
        assert_near((struct point){screw->head_length, screw->head_diameter, 0},
                    (struct point){4, 7, 0});
    }
    free(items);
}

static void names_lose_their_marks_and_nothing_else(void **state) {
    struct fixture *f = *state;
    static const char *const names[][2] = {{"Arm v12 (1) (1):3", "Arm"},
                                           {"Arm(Mirror)<2>", "Arm"},
                                           {"Pin^Switch", "Pin"},
                                           {"lid.STEP", "lid"},
                                           {"M3x6 BHCS-1 (2)", "M3x6 BHCS"},
                                           {"nut_94180_94180", "nut_94180"},
                                           {"Cube.004", "Cube"},
                                           {"E3D V6", "E3D V6"},
                                           {"SOT-23-5", "SOT-23-5"},
                                           {"shim 0.025", "shim 0.025"},
                                           {"belt (75T)", "belt (75T)"},
                                           {"(1)", "(1)"},
                                           {"^", "^"},
                                           {"", ""}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        assert_string_equal(name_cleaned(&f->task, names[i][0]), names[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_screw_has_its_axis_and_head_wherever_it_stands),
        TEST(names_lose_their_marks_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
