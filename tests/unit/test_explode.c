/* Exploded views and steps, against assemblies whose ways apart are known. */
#include "renderer/assembly/explode/frames.h"
#include "renderer/assembly/planner.h"
#include "renderer/builtins/builtin.h"
#include "tests/unit/figure_fixture.h"

static void free_held(void *holder) {
    free(*(void **)holder);
}

static const void *held(struct fixture *f, void *block) {
    return *(void **)task_guard(&f->task, sizeof block, free_held) = block;
}

struct planned {
    const struct assembly_plan *plan;
    const struct explosion *explosion;
};

static struct planned plan_with(struct fixture *f, const bool *movable, const uint32_t *rigid) {
    const struct item_table *items =
        held(f, items_find(&f->task, &f->scene, &f->table, (struct item_rules){0}));
    bool *present = memset(task_alloc(&f->task, f->table.count, 1), true, f->table.count);
    struct plan_options options = {
        {0, 1, 0}, present, .purpose = PLAN_FOR_EXPLOSION, .rigid = rigid, .movable = movable};
    const struct assembly_plan *plan = held(f, plan_create(&f->task, &f->table, items, &options));
    return (struct planned){plan,
                            held(f, explosion_create(&f->task, &f->table, items, &options, plan,
                                                     point_unit((struct point){1, 1, 2})))};
}

static struct pose explode(struct fixture *f, struct planned planned) {
    return pose_exploded(&f->task, planned.explosion, &(struct spread){.amount = 1});
}

enum { NUT, BOTTOM_PLATE, SPACER, TOP_PLATE, WASHER, BOLT, STACK_PARTS };

/* The bolt's shank is thicker than the hole in the nut, as a thread is drawn. */
static void build_bolted_stack(struct fixture *f) {
    const double rings[][4] = {
        {0.85, 2, -1.5, 0}, {1.1, 9, 0, 2}, {1.1, 3, 2, 5}, {1.1, 7, 5, 6}, {1.1, 2.5, 6, 6.3}};
    for (int i = 0; i < BOLT; i++) {
        add_part(f, "ring");
        add_ring(f, rings[i][0], rings[i][1], rings[i][2], rings[i][3]);
    }
    add_part(f, "bolt");
    add_turned(f, (const double[][2]){{0, -2}, {1, -2}, {1, 6.3}, {2, 6.3}, {2, 7.5}, {0, 7.5}}, 6);
    finish_scene(f);
}

static void a_bolted_stack_separates_along_its_axis_in_order(void **state) {
    unsigned short seed[3] = {1, 2, 3};
    for (int trial = 0; trial < 8; trial++, start_again(state)) {
        struct fixture *f = *state;
        for (int i = 0; trial && i < 3; i++)
            f->spec.transform.rotate[i] = 360 * erand48(seed);
        build_bolted_stack(f);
        struct planned planned = plan_with(f, NULL, NULL);
        struct pose pose = explode(f, planned);
        struct point axis = affine_turn(&f->table.placed->transform, (struct point){0, 1, 0});
        for (int i = 0; i < STACK_PARTS; i++)
            assert_true(point_length(point_cross(pose.offsets[i], axis)) < 1e-3);
        for (int i = 1; i < STACK_PARTS; i++)
            assert_true(point_dot(point_sub(pose.offsets[i], pose.offsets[i - 1]), axis) > 0.2);
        assert_true(point_dot(point_sub(pose.offsets[BOLT], pose.offsets[WASHER]), axis) > 8.3);
        assert_int_equal(pose.trail_count, STACK_PARTS - 1);
        for (size_t i = 0; i < pose.trail_count; i++)
            assert_true(point_length(point_cross(pose.trails[i].to, axis)) < 1e-3);
        assert_int_equal(planned.plan->warnings.count, 0);
    }
}

static void frames_back_off_only_what_they_add(void **state) {
    struct fixture *f = *state;
    build_bolted_stack(f);
    const struct assembly_plan *plan = plan_with(f, NULL, NULL).plan;
    struct step_frames frames = step_frames_create(&f->task, plan, STACK_PARTS, 100);
    const uint32_t *frame = frames.frame_of_part;
    assert_true(frame[BOTTOM_PLATE] == 0 && frame[SPACER] < frame[TOP_PLATE]);
    assert_true(frame[TOP_PLATE] < frame[WASHER] && frame[WASHER] <= frame[BOLT]);
    bool added[STACK_PARTS] = {0};
    struct pose pose = step_frames_pose(&f->task, plan, &frames, frame[BOLT],
                                        &(struct spread){.amount = 1}, added);
    assert_true(added[BOLT] && !added[TOP_PLATE] && pose.offsets[TOP_PLATE].y == 0);
    assert_true(pose.offsets[BOLT].y > pose.offsets[WASHER].y + 8.3);
    assert_int_equal(pose.trail_count, 1 + added[WASHER]);
}

static void parts_rigid_and_move_overrule_the_plan(void **state) {
    struct fixture *f = *state;
    build_bolted_stack(f);
    struct pose pose = explode(f, plan_with(f, (bool[STACK_PARTS]){[BOLT] = true}, NULL));
    for (int i = 0; i < STACK_PARTS; i++)
        assert_int_equal(point_length(pose.offsets[i]) > 0, i == BOLT);

    const uint32_t rigid[] = {0, 1, 7, 7, 4, 5};
    struct planned planned = plan_with(f, NULL, rigid);
    pose = explode(f, planned);
    assert_true(pose.offsets[SPACER].y > 0 && pose.offsets[SPACER].y == pose.offsets[TOP_PLATE].y);

    struct part_move move = {(bool[STACK_PARTS]){[NUT] = true}, {3, 0, 0}};
    struct pose moved =
        pose_exploded(&f->task, planned.explosion, &(struct spread){2, NULL, &move, 1});
    assert_true(point_distance(moved.offsets[NUT], move.offset) == 0);
    assert_float_equal(moved.offsets[BOLT].y, 2 * pose.offsets[BOLT].y, 1e-4);
}

static void a_sealed_in_part_comes_out_with_a_warning(void **state) {
    struct fixture *f = *state;
    add_part(f, "case");
    add_box(f, (struct point){-3, -3, -3}, (struct point){3, 3, 3});
    add_box(f, (struct point){2, 2, 2}, (struct point){-2, -2, -2}); /* inside out */
    add_part(f, "core");
    add_box(f, (struct point){-1, -1, -1}, (struct point){1, 1, 1});
    finish_scene(f);
    struct planned planned = plan_with(f, NULL, NULL);
    assert_true(point_length(explode(f, planned).offsets[1]) > 4);
    assert_non_null(strstr(planned.plan->warnings.text[0], "\"core\" has no free way out"));
}

static void assert_boxes_apart(const struct part_table *table, const struct point *offsets,
                               double t) {
    for (uint32_t a = 0; a < table->count; a++)
        for (uint32_t b = 0; b < a; b++) {
            const struct bounds *first = &table->parts[a].bounds, *second = &table->parts[b].bounds;
            bool apart = false;
            for (int i = 0; i < 3; i++) {
                double shift = t * point_component(point_sub(offsets[a], offsets[b]), i);
                apart |= first->min[i] + shift > second->max[i] - 1e-4 ||
                         first->max[i] + shift < second->min[i] + 1e-4;
            }
            if (!apart)
                fail_msg("parts %u and %u collide at %g", a, b, t);
        }
}

/* Drops a box on to the pile. Its corners are on a lattice, so that many sides touch. */
static void drop_box(struct fixture *f, double heights[12][12], unsigned short *seed) {
    int x = nrand48(seed) % 8, z = nrand48(seed) % 8;
    int width = 1 + nrand48(seed) % 5, depth = 1 + nrand48(seed) % 5;
    double bottom = 0, height = 0.5 + 2 * erand48(seed);
    for (int i = 0; i < width * depth; i++)
        bottom = fmax(bottom, heights[x + i % width][z + i / width]);
    for (int i = 0; i < width * depth; i++)
        heights[x + i % width][z + i / width] = bottom + height;
    add_part(f, "box");
    add_box(f, (struct point){x, bottom, z}, (struct point){x + width, bottom + height, z + depth});
}

static void random_stacks_come_apart_without_collisions(void **state) {
    unsigned short seed[3] = {4, 5, 6};
    for (int trial = 0; trial < 60; trial++, start_again(state)) {
        struct fixture *f = *state;
        double heights[12][12] = {{0}};
        add_part(f, "floor");
        add_box(f, (struct point){0, -1, 0}, (struct point){12, 0, 12});
        for (int i = 0; i < 3 + trial / 3; i++)
            drop_box(f, heights, seed);
        finish_scene(f);
        struct planned planned = plan_with(f, NULL, NULL);
        struct pose pose = explode(f, planned);
        assert_int_equal(pose.trail_count, f->table.count - 1);
        assert_int_equal(planned.plan->warnings.count, 0);
        for (int i = 1; i <= 200; i++)
            assert_boxes_apart(&f->table, pose.offsets, i / 200.0);
    }
}

static void add_board(struct fixture *f, int side) {
    add_part(f, "board");
    add_box(f, (struct point){0, -1, 0}, (struct point){3 * side, 0, 3 * side});
    for (int x = 0; x < side; x++)
        for (int z = 0; z < side; z++) {
            add_part(f, "chip");
            add_box(f, (struct point){3 * x, 0, 3 * z}, (struct point){3 * x + 2, 1, 3 * z + 1});
        }
    finish_scene(f);
}

static void identical_chips_lift_alike_in_one_step(void **state) {
    struct fixture *f = *state;
    add_board(f, 14);
    struct planned planned = plan_with(f, NULL, NULL);
    struct pose pose = explode(f, planned);
    assert_true(pose.offsets[1].y > 0);
    for (uint32_t i = 1; i < f->table.count; i++)
        assert_true(point_distance(pose.offsets[i], (struct point){0, pose.offsets[1].y, 0}) <
                    1e-6);
    assert_int_equal(planned.plan->step_count, 2);
}

static void ten_thousand_parts_fall_back_with_a_warning(void **state) {
    struct fixture *f = *state;
    add_board(f, 100);
    struct planned planned = plan_with(f, NULL, NULL);
    assert_non_null(strstr(planned.plan->warnings.text[0], "too large"));
    assert_boxes_apart(&(struct part_table){.count = 300, .parts = f->table.parts},
                       explode(f, planned).offsets, 1);
    assert_true(point_length(explode(f, planned).offsets[1]) > 0);
}

static void the_gearbox_comes_apart_freely(void **state) {
    struct fixture *f = *state;
    for (int segments = 4; segments <= 8; segments += 4) {
        struct model *gearbox = builtin_create(BUILTIN_GEARBOX, (struct fineness){segments, 0},
                                               f->task.limits, &f->error);
        f->scene = (struct scene){.items = &(struct scene_item){gearbox, &f->spec}, .count = 1};
        f->table = part_table_create(&f->task, &f->scene, NULL);
        struct planned planned = plan_with(f, NULL, NULL);
        assert_int_equal(planned.plan->warnings.count, 0);
        for (uint32_t i = 0; i < f->table.count; i++) {
            struct point shift = point_unit(planned.explosion->parts[i].shift);
            if (strstr(f->table.parts[i].name, "bolt"))
                assert_true((strstr(f->table.parts[i].name, "cover") ? shift.z : shift.y) > 0.999);
        }
        model_destroy(gearbox);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_bolted_stack_separates_along_its_axis_in_order),
        TEST(frames_back_off_only_what_they_add),
        TEST(parts_rigid_and_move_overrule_the_plan),
        TEST(a_sealed_in_part_comes_out_with_a_warning),
        TEST(random_stacks_come_apart_without_collisions),
        TEST(identical_chips_lift_alike_in_one_step),
        TEST(ten_thousand_parts_fall_back_with_a_warning),
        TEST(the_gearbox_comes_apart_freely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
