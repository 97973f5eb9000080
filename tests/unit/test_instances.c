/* Shapes, their instances and poses, against solids whose places and measures are known. */
#include "renderer/mesh/invariants.h"
#include "renderer/mesh/pose.h"
#include "renderer/prepare/fillets/fillets.h"
#include "renderer/prepare/intersections/intersect.h"
#include "tests/unit/figure_fixture.h"

static void move_from(struct fixture *f, size_t first, struct affine map) {
    for (float *at = f->positions.items + first; at < f->positions.items + f->positions.count;
         at += 3)
        point_store(affine_apply(&map, point_load(at)), at);
}

/* Its sides are 1, 2 and `depth`. */
static void add_brick(struct fixture *f, double depth, struct affine map) {
    size_t first = f->positions.count;
    add_part(f, "brick");
    add_box(f, (struct point){0, 0, 0}, (struct point){1, 2, depth});
    move_from(f, first, map);
}

static struct affine turned_and_moved(int axis, double degrees, struct point offset) {
    struct affine turn = affine_rotation(axis, degrees), shift = affine_translation(offset);
    return affine_product(&shift, &turn);
}

static double volume_of_part(const struct mesh *mesh, uint32_t part) {
    double volume = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        struct point corners[3];
        face_corners(mesh, face, corners);
        if (mesh_part_of_face(mesh, face) == part)
            volume += point_dot(corners[0], area_vector(corners)) / 6;
    }
    return volume;
}

static void assert_bounds(struct bounds bounds, struct point low, struct point high) {
    assert_float_equal(point_distance(point_of(bounds.min), low), 0, 1e-4);
    assert_float_equal(point_distance(point_of(bounds.max), high), 0, 1e-4);
}

static struct bounds bounds_of(const struct mesh *mesh, uint32_t instance) {
    return instance_bounds(mesh, &mesh->instances[instance], &IDENTITY_AFFINE);
}

static void a_repeated_mesh_is_one_shape_and_a_near_miss_is_another(void **state) {
    struct fixture *f = *state;
    add_brick(f, 3, IDENTITY_AFFINE);
    add_brick(f, 3, turned_and_moved(2, 90, (struct point){9, 0, 0}));
    add_brick(f, 3, turned_and_moved(0, 37, (struct point){0, 9, 0}));
    add_brick(f, 3.003, affine_translation((struct point){0, 0, 9}));
    finish_scene(f);
    const struct mesh *mesh = prepared(f);
    assert_int_equal(mesh->instance_count, 4);
    for (uint32_t i = 0; i < 4; i++) {
        assert_int_equal(mesh->instances[i].shape == mesh->instances[0].shape, i < 3);
        assert_float_equal(volume_of_part(mesh, i), i < 3 ? 6 : 6.006, 1e-4);
    }
    assert_bounds(bounds_of(mesh, 1), (struct point){7, 0, 0}, (struct point){9, 1, 3});
}

static void copies_share_a_shape_with_those_of_their_own_hand_and_size(void **state) {
    static const double scales[][2] = {{1, 1}, {1, 1}, {-1, 1}, {-1, 1}, {1, 2}, {1, 2}};
    struct fixture *f = *state;
    add_brick(f, 3, IDENTITY_AFFINE);
    for (int i = 1; i < 6; i++) {
        add_part(f, "copy");
        f->parts.items[i].instance_of = 1;
        f->parts.items[i].transform =
            (struct affine){{{scales[i][0], 0, 0, 4 * i}, {0, scales[i][1], 0, 0}, {0, 0, 1, 0}}};
    }
    finish_scene(f);
    const struct mesh *mesh = prepared(f);
    for (int i = 0; i < 6; i++) {
        assert_int_equal(mesh->instances[i].shape, i - i % 2);
        assert_float_equal(volume_of_part(mesh, i), 6 * scales[i][1], 1e-4);
        assert_bounds(bounds_of(mesh, i), (struct point){4 * i + fmin(scales[i][0], 0), 0, 0},
                      (struct point){4 * i + fmax(scales[i][0], 0), 2 * scales[i][1], 3});
    }
}

static void a_surface_that_is_split_into_parts_welds(void **state) {
    struct fixture *f = *state;
    add_brick(f, 3, IDENTITY_AFFINE);
    add_brick(f, 3, affine_translation((struct point){1, 0, 0})); /* closed, and only touching */
    uint32_t side = add_part(f, "side");
    f->triangle_parts.items[0] = f->triangle_parts.items[1] = side;
    finish_scene(f);
    const struct mesh *mesh = prepared(f);
    assert_int_equal(mesh->instance_count, 2);
    assert_int_equal(mesh->instances[0].groups.count, 2);
    assert_int_equal(mesh->point_count, 2 * 8);
    assert_int_equal(mesh->boundary_edges, 0);
}

static void a_pose_turns_a_part_with_its_normals_and_marked_lines(void **state) {
    struct fixture *f = *state;
    for (int i = 0; i < 3; i++)
        add_brick(f, 3, affine_translation((struct point){5 * i, 0, 0}));
    f->model.edges = (uint32_t[]){72, 73, 36, 37}; /* each from a brick's origin along z */
    f->model.edge_parts = (uint32_t[]){2, 1};
    f->model.edge_count = 2;
    finish_scene(f);
    struct affine motions[] = {IDENTITY_AFFINE, IDENTITY_AFFINE, affine_rotation(1, 90)};
    struct mesh posed =
        mesh_pose(&f->task, prepared(f),
                  &(struct scene_pose){.present = (bool[]){true, false, true}, .motions = motions});
    assert_null(mesh_broken_invariant(&posed));
    assert_int_equal(posed.instance_count, 2);
    assert_bounds(bounds_of(&posed, 1), (struct point){0, 0, -11}, (struct point){3, 2, -10});
    assert_bounds(posed.bounds, (struct point){0, 0, -11}, (struct point){3, 2, 3});
    for (uint32_t face = 0; face < posed.face_count; face++) {
        struct point corners[3];
        face_corners(&posed, face, corners);
        struct point normal = point_unit(area_vector(corners));
        assert_true(point_dot(normal, point_load(&posed.planes[face].normal.x)) > 0.9999);
        assert_true(point_dot(normal, point_load(&posed.normals[posed.indices[3 * face]].x)) >
                    0.9999);
    }
    assert_int_equal(posed.marked_count, 1);
    for (int end = 0; end < 2; end++)
        assert_float_equal(point_distance(mesh_to_scene(&posed, posed.marked->ends[end]),
                                          (struct point){3 * end, 0, -10}),
                           0, 1e-4);
}

static void fillet_lines_turn_with_their_part(void **state) {
    struct fixture *f = *state;
    double profile[12][2] = {{0, 0}, {2, 0}, [11] = {0, 1}};
    for (int i = 0; i <= 8; i++) {
        profile[2 + i][0] = 1.95 + 0.05 * cos(i * M_PI / 16);
        profile[2 + i][1] = 0.95 + 0.05 * sin(i * M_PI / 16);
    }
    add_part(f, "disc with a rounded rim");
    add_turned(f, (const double(*)[2])profile, 12);
    finish_scene(f);
    struct affine motion = turned_and_moved(0, 90, (struct point){0, 0, 5}); /* y goes to z */
    struct mesh posed = mesh_pose(&f->task, prepared(f), &(struct scene_pose){.motions = &motion});
    struct fillets *known = mesh_find_fillets(&f->task, prepared(f), 1.0f / 400),
                   *moved = fillets_follow(&f->task, &posed, prepared(f), known);
    double length = 0;
    for (const struct fillet_line *line = moved->lines; line < moved->lines + moved->count;
         line++) {
        struct point from = mesh_to_scene(&posed, line->line.ends[0]);
        length += point_distance(from, mesh_to_scene(&posed, line->line.ends[1]));
        assert_float_equal(from.z, 5.95 + 0.05 * M_SQRT1_2, 0.015);
        assert_float_equal(greater(line->flanks[0].z, line->flanks[1].z), 1, 0.05);
    }
    assert_float_equal(length, 2 * M_PI * (1.95 + 0.05 * M_SQRT1_2), 0.2);
    free(known);
    free(moved);
}

static double crossing_length(struct fixture *f, const struct intersections *known,
                              struct affine first, struct affine second) {
    struct mesh posed = mesh_pose(
        &f->task, prepared(f), &(struct scene_pose){.motions = (struct affine[]){first, second}});
    struct intersections *found =
        mesh_intersect_instances(&f->task, &posed, prepared(f), known, true);
    double length = 0;
    for (size_t i = 0; i < found->count; i++)
        length += length3(sub3(found->lines[i].line.ends[0], found->lines[i].line.ends[1]));
    free(found);
    return length * posed.radius;
}

/* The bar's outline on each side of the plate is 1 by 1 / cos(tilt). */
static void intersections_follow_the_relative_pose(void **state) {
    struct fixture *f = *state;
    add_part(f, "plate");
    add_box(f, (struct point){-5, -0.2, -4}, (struct point){4, 0.2, 6});
    add_part(f, "bar");
    add_box(f, (struct point){-0.5, -4, -0.5}, (struct point){0.5, 4, 0.5});
    finish_scene(f);
    struct intersections *own = mesh_intersect_shapes(&f->task, prepared(f)),
                         *all = mesh_intersect_instances(&f->task, f->mesh, f->mesh, own, false);
    struct affine still = IDENTITY_AFFINE, tilt = affine_rotation(2, 60);
    assert_int_equal(own->count, 0);
    assert_float_equal(crossing_length(f, all, still, still), 8, 1e-3);
    assert_float_equal(crossing_length(f, all, tilt, tilt), 8, 1e-3);
    assert_float_equal(crossing_length(f, all, still, tilt), 12, 1e-3);
    assert_float_equal(crossing_length(f, all, still, affine_translation((struct point){0, 5, 0})),
                       0, 0);
    free(own);
    free(all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_repeated_mesh_is_one_shape_and_a_near_miss_is_another),
        TEST(copies_share_a_shape_with_those_of_their_own_hand_and_size),
        TEST(a_surface_that_is_split_into_parts_welds),
        TEST(a_pose_turns_a_part_with_its_normals_and_marked_lines),
        TEST(fillet_lines_turn_with_their_part),
        TEST(intersections_follow_the_relative_pose),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
