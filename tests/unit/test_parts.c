/* The table of a scene's parts, and selectors. */
#include "renderer/figure/parts/select.h"
#include "tests/unit/figure_fixture.h"

static void build_arm(struct fixture *f) {
    static struct assembly assemblies[] = {{.name = "arm"}, {.name = "wrist", .parent = 1}};
    const char *names[] = {"base", "Плита", "M3x8", "M3x8"};
    for (int i = 0; i < 4; i++) {
        add_part(f, names[i]);
        f->parts.items[i].parent = i < 2 ? i : 2;
        add_box(f, (struct point){i, 0, 0}, (struct point){i + 1, i < 2 ? 2 + i : 1, 1});
    }
    f->model = (struct model){.assembly_count = 2, .assemblies = assemblies};
    finish_scene(f);
}

/* One bit a part. */
static unsigned selected(struct fixture *f, const char *pattern) {
    const bool *parts = select_parts(&f->task, &f->table, (struct part_selector){&pattern, 1, ""});
    unsigned bits = 0;
    for (uint32_t i = 0; i < f->table.count; i++)
        bits |= parts[i] << i;
    return bits;
}

static void selectors_match_names_paths_and_wildcards(void **state) {
    build_arm(*state);
    assert_int_equal(selected(*state, "BASE"), 1);
    assert_int_equal(selected(*state, "пЛИТА"), 2);
    assert_int_equal(selected(*state, "arm"), 14);
    assert_int_equal(selected(*state, "wrist"), 12);
    assert_int_equal(selected(*state, "m*8"), 12);
    assert_int_equal(selected(*state, "arm/wrist/m3x8#2"), 8);
    assert_int_equal(selected(*state, "*"), 15);
}

static void select_a_typo(struct task *task, void *context) {
    struct fixture *f = context;
    select_parts(task, &f->table,
                 (struct part_selector){(const char *[]){"base", "wirst"}, 2, "/a"});
}

static void an_unmatched_pattern_gives_the_nearest_names(void **state) {
    struct fixture *f = *state;
    build_arm(f);
    assert_false(task_attempt(&f->task, select_a_typo, f));
    assert_int_equal(f->error.code, ERROR_INVALID_VALUE);
    assert_string_equal(f->error.pointer, "/a");
    assert_non_null(strstr(f->error.detail, "\"wirst\". The nearest names are \"wrist\""));
}

static void several_models_are_sub_assemblies_that_move_in_scene_coordinates(void **state) {
    struct fixture *f = *state;
    build_arm(f);
    struct model_spec turned = {.name = "robot",
                                .transform = {.rotate = {0, 0, 90}, .scale = {1, 1, 1}}};
    f->spec.name = "robot";
    struct scene scene = {.items = (struct scene_item[]){f->item, {&f->model, &turned}},
                          .count = 2};
    f->table = part_table_create(&f->task, &scene, NULL);
    assert_string_equal(f->table.parts[7].path, "robot#2/arm/wrist/M3x8#2");
    assert_int_equal(f->table.parts[7].shape, f->table.parts[2].shape);
    assert_int_equal(selected(f, "robot#2"), 0xf0);

    struct part_table some = part_table_create(&f->task, &scene, (bool[8]){[0] = true, [7] = true});
    assert_float_equal(some.parts[7].bounds.min[0], -1, 1e-6);
    assert_float_equal(some.parts[7].bounds.min[1], 3, 1e-6);
    assert_int_equal(some.parts[0].triangle_count, 12);
    assert_int_equal(some.parts[1].triangle_count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(selectors_match_names_paths_and_wildcards),
        TEST(an_unmatched_pattern_gives_the_nearest_names),
        TEST(several_models_are_sub_assemblies_that_move_in_scene_coordinates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
