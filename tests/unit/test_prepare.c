/* Preparation, against solids whose topology and measures are known. */
#include "renderer/mesh/invariants.h"
#include "renderer/prepare/intersections/intersect.h"
#include "tests/unit/solids.h"

static const struct vec3 LOW = {-1, -1, -1}, HIGH = {1, 1, 1};

static const struct mesh *prepare_checked(const struct soup *soup, double crease_angle) {
    const struct mesh *mesh = soup_prepare(soup, crease_angle);
    const char *broken = mesh_broken_invariant(mesh);
    if (broken)
        fail_msg("not so: %s", broken);
    return mesh;
}

static uint32_t count_edges(const struct mesh *mesh, enum edge_flag flag) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < mesh->feature_count; i++)
        count += (mesh->edge_flags[mesh->features[i]] & flag) != 0;
    return count;
}

/* In the scene's units; positive if the faces are wound outwards. */
static double volume_of(const struct mesh *mesh) {
    double sum = 0;
    for (const uint32_t *at = mesh->indices; at < mesh->indices + 3 * mesh->face_count; at += 3)
        sum += dot3(mesh->positions[at[0]], cross3(mesh->positions[at[1]], mesh->positions[at[2]]));
    return sum / 6 * pow(mesh->radius, 3);
}

/* Reorders the triangles, and reverses about half of them. */
static void scramble(struct soup *soup, uint32_t seed) {
    struct vec3 *corners = soup->corners.items;
    for (size_t face = soup->corners.count / 3; face-- > 0;) {
        size_t other = hash_numbers(face, 0, seed) % (face + 1);
        struct vec3 held[3] = {corners[3 * other], corners[3 * other + 1], corners[3 * other + 2]};
        bool reversed = hash_numbers(face, 1, seed) & 1;
        for (int i = 0; i < 3; i++) {
            corners[3 * other + i] = corners[3 * face + i];
            corners[3 * face + i] = held[reversed ? 2 - i : i];
        }
    }
}

TASK_TEST(a_cube_welds_to_eight_points_and_twelve_creases) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, LOW, HIGH);
    const struct mesh *mesh = prepare_checked(&soup, NAN);
    assert_int_equal(mesh->point_count, 8);
    assert_int_equal(mesh->vertex_count, 24);
    assert_int_equal(mesh->region_count, 6);
    assert_int_equal(count_edges(mesh, EDGE_CREASE), 12);
    assert_float_equal(mesh->radius, sqrt(3), 1e-6);
}

TASK_TEST(order_and_winding_do_not_matter) {
    for (uint32_t seed = 0; seed < 50; seed++) {
        struct soup soup = {.task = task};
        int sides = 16 + seed;
        soup_add_turned(&soup, (struct vec2[]){{0, 0}, {1, 0}, {1, 2}, {0, 2}}, 4, sides);
        scramble(&soup, seed);
        const struct mesh *mesh = prepare_checked(&soup, NAN);
        assert_int_equal(mesh->point_count, 2 + mesh->face_count / 2); /* V − E + F = 2 */
        assert_int_equal(mesh->boundary_edges, 0);
        assert_int_equal(count_edges(mesh, EDGE_CREASE), 2 * sides);
        assert_float_equal(volume_of(mesh), sides * sin(2 * M_PI / sides), 1e-4);
    }
}

TASK_TEST(a_crease_needs_more_than_the_angle) {
    struct soup soup = {.task = task};
    soup_add_turned(&soup, (struct vec2[]){{1, 0}, {1, 2}}, 2, 8);
    assert_int_equal(count_edges(prepare_checked(&soup, 44.9), EDGE_CREASE), 8);
    assert_int_equal(count_edges(prepare_checked(&soup, 45), EDGE_CREASE), 0);
    assert_int_equal(count_edges(prepare_checked(&soup, 45), EDGE_BOUNDARY), 16);
}

TASK_TEST(only_a_hairline_crack_is_closed) {
    for (int wide = 0; wide < 2; wide++) {
        struct soup soup = {.task = task};
        soup_add_box(&soup, LOW, HIGH);
        soup.corners.items[0].x -= wide ? 1e-3f : 1e-6f;
        assert_int_equal(prepare_checked(&soup, NAN)->boundary_edges, wide ? 4 : 0);
    }
}

TASK_TEST(stacked_blocks_lose_the_wall_between_them) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, LOW, HIGH);
    soup_add_box(&soup, (struct vec3){-1, 1, -1}, (struct vec3){1, 3, 1});
    const struct mesh *mesh = prepare_checked(&soup, NAN);
    assert_int_equal(mesh->face_count, 20);
    assert_float_equal(volume_of(mesh), 16, 1e-4);
}

TASK_TEST(crossing_boxes_meet_in_a_loop_of_known_length) {
    for (uint32_t seed = 0; seed < 20; seed++) {
        struct soup soup = {.task = task};
        struct vec3 low = scale3(random_point(0, seed), 0.8f);
        soup_add_box(&soup, LOW, HIGH);
        soup_add_box(&soup, low, (struct vec3){2, 2, 2});
        const struct mesh *mesh = prepare_checked(&soup, NAN);
        struct intersections *found = mesh_intersect_shapes(task, mesh);
        double length = 0;
        for (size_t i = 0; i < found->count; i++)
            length += length3(sub3(found->lines[i].line.ends[0], found->lines[i].line.ends[1]));
        assert_float_equal(length * mesh->radius, 2 * (3 - low.x - low.y - low.z), 1e-3);
        assert_null(self_crossing_shells(found));
        free(found);
    }
}

/* Corners on a small lattice give doubled faces, fins, slivers and one-sided sheets. */
TASK_TEST(any_soup_gives_a_sound_mesh) {
    for (uint32_t seed = 0; seed < 400; seed++) {
        struct soup soup = {.task = task};
        soup_add(&soup, LOW, HIGH, (struct vec3){9, 0, 0});
        for (uint32_t i = 0; i < 3 * (1 + seed % 97); i++) {
            struct vec3 at = scale3(random_point(i, seed), 0.7f + seed % 3 * 0.5f);
            LIST_ADD(task, soup.corners, (struct vec3){roundf(at.x), roundf(at.y), roundf(at.z)});
        }
        prepare_checked(&soup, seed % 2 ? NAN : 30);
    }
}

TASK_TEST(a_damaged_mesh_is_noticed) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, LOW, HIGH);
    const struct mesh *mesh = prepare_checked(&soup, NAN);
    mesh->twins[0] = mesh->twins[1];
    assert_non_null(mesh_broken_invariant(mesh));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_welds_to_eight_points_and_twelve_creases),
        cmocka_unit_test(order_and_winding_do_not_matter),
        cmocka_unit_test(a_crease_needs_more_than_the_angle),
        cmocka_unit_test(only_a_hairline_crack_is_closed),
        cmocka_unit_test(stacked_blocks_lose_the_wall_between_them),
        cmocka_unit_test(crossing_boxes_meet_in_a_loop_of_known_length),
        cmocka_unit_test(any_soup_gives_a_sound_mesh),
        cmocka_unit_test(a_damaged_mesh_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
