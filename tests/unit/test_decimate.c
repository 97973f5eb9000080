/* Decimation, against solids whose true surface is known. */
#include "renderer/mesh/invariants.h"
#include "renderer/prepare/detail/clearance.h"
#include "renderer/prepare/detail/decimate.h"
#include "renderer/prepare/intersections/intersect.h"
#include "tests/unit/solids.h"

enum { ROWS = 20, SIDES = 720 };

/* About y, with its wall in rows. */
static void add_cylinder(struct soup *soup, float radius, float half_height) {
    struct vec2 profile[ROWS + 3] = {{0, -half_height}, [ROWS + 2] = {0, half_height}};
    for (int i = 0; i <= ROWS; i++)
        profile[i + 1] = (struct vec2){radius, half_height * (2.0f * i / ROWS - 1)};
    soup_add_turned(soup, profile, ROWS + 3, SIDES);
}

static const struct mesh *decimated(struct task *task, const struct mesh *full, float error) {
    struct intersections *intersections = mesh_intersect_shapes(task, full);
    struct mesh **held = task_guard(task, sizeof *held, destroy_held_mesh);
    *held = mesh_decimate(task, full, intersections, error);
    free(intersections);
    const char *broken = mesh_broken_invariant(*held);
    if (broken)
        fail_msg("not so: %s", broken);
    return *held;
}

/* How far the middle of any edge on a wall lies inside the circle through its ends. */
static float deepest_chord(const struct mesh *mesh) {
    float deepest = 0;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        struct line3 line = mesh_edge_line(mesh, edge);
        struct vec3 middle = mix3(line.ends[0], line.ends[1], 0.5f);
        if (fabsf(mesh->planes[edge / 3].normal.y) < 0.5f)
            deepest = greater(deepest,
                              hypotf(line.ends[0].x, line.ends[0].z) - hypotf(middle.x, middle.z));
    }
    return deepest;
}

TASK_TEST(a_cylinder_loses_most_faces_and_strays_by_about_the_error) {
    struct soup soup = {.task = task};
    add_cylinder(&soup, 1, 1);
    const struct mesh *full = soup_prepare(&soup, NAN);
    for (int doublings = 0; doublings < 4; doublings++) {
        float error = 3e-4f * (float)(1 << doublings);
        const struct mesh *mesh = decimated(task, full, error);
        assert_true(mesh->face_count < full->face_count / 5);
        assert_true(deepest_chord(mesh) <= 1.2f * error);
        assert_int_equal(mesh->point_count - mesh->face_count / 2, 2); /* Euler's formula */
        for (uint32_t i = 0; i < mesh->feature_count; i++) {
            struct line3 rim = mesh_edge_line(mesh, mesh->features[i]);
            assert_float_equal(rim.ends[0].y, rim.ends[1].y, 1e-6);
            assert_float_equal(fabsf(rim.ends[0].y) * mesh->radius, 1, 1e-5);
        }
    }
}

TASK_TEST(a_shell_goes_at_most_half_way_to_another) {
    const float gap = 0.001f;
    struct soup soup = {.task = task};
    add_cylinder(&soup, 1, 1);
    add_cylinder(&soup, 1 - gap, 1 - gap);
    const struct mesh *full = soup_prepare(&soup, NAN), *mesh = decimated(task, full, 0.003f);
    assert_true(mesh->face_count < full->face_count / 2);
    assert_true(deepest_chord(mesh) * mesh->radius <= gap / 2);
}

TASK_TEST(clearance_is_the_gap_between_boxes) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, (struct vec3){-1, -1, -1}, (struct vec3){0, 1, 1});
    soup_add_box(&soup, (struct vec3){0.01f, -1, -1}, (struct vec3){1, 1, 1});
    const struct mesh *mesh = soup_prepare(&soup, NAN);
    const float reach = 0.1f, *clearances = mesh_clearances(task, mesh, reach);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        bool is_end = fabsf(mesh->planes[face].normal.x) > 0.5f && mesh->planes[face].offset > 0.5f;
        assert_float_equal(clearances[face], is_end ? reach : 0.01 / mesh->radius, 1e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cylinder_loses_most_faces_and_strays_by_about_the_error),
        cmocka_unit_test(a_shell_goes_at_most_half_way_to_another),
        cmocka_unit_test(clearance_is_the_gap_between_boxes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
