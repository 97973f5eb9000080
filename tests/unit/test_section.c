/* Sections, against the areas and volumes of known solids. */
#include "renderer/base/pair_map.h"
#include "renderer/builtins/builtin.h"
#include "renderer/figure/section/section.h"
#include "renderer/mesh/invariants.h"
#include "renderer/prepare/repair/positions.h"
#include "tests/unit/figure_fixture.h"

struct measures {
    double volume, cap_areas[MAX_CUTS];
    size_t open_edges, caps;
};

/* Edges that are not run along as often one way as the other. */
static size_t count_open_edges(struct task *task, const struct mesh *mesh) {
    uint32_t *points = task_alloc(task, mesh->vertex_count, sizeof *points);
    weld_positions(task, mesh->positions, mesh->vertex_count, points);
    struct pair_map edges = {0};
    size_t open = 0;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < 3 * mesh->face_count; i++) {
            uint32_t a = points[mesh->indices[i]], b = points[mesh->indices[next_half_edge(i)]];
            if (pass == 0)
                ++*pair_map_at(task, &edges, a, b);
            else
                open += pair_map_get(&edges, a, b) != pair_map_get(&edges, b, a);
        }
    pair_map_finish(&edges);
    return open;
}

static struct measures measure(struct fixture *f, const struct mesh *mesh) {
    struct measures measures = {.open_edges = count_open_edges(&f->task, mesh)};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const struct group *group = &mesh->groups[mesh_group_of_face(mesh, face)];
        struct point corners[3];
        face_corners(mesh, face, corners);
        measures.volume += point_dot(corners[0], area_vector(corners)) / 6;
        measures.caps += group->is_cap && face == group->first;
        if (group->is_cap)
            measures.cap_areas[group->plane] += point_length(area_vector(corners)) / 2;
    }
    return measures;
}

static struct mesh cut(struct fixture *f, const struct section_plane *planes, int count,
                       const bool *excepted) {
    struct cuts cuts = {.count = count, .excepted = excepted};
    memcpy(cuts.planes, planes, count * sizeof *planes);
    struct mesh mesh = section_cut(&f->task, &f->scene, prepared(f), &f->table, &cuts);
    assert_null(mesh_broken_invariant(&mesh));
    return mesh;
}

static void assert_cut(struct fixture *f, const struct section_plane *planes, int count,
                       double volume, double area) {
    struct mesh mesh = cut(f, planes, count, NULL);
    struct measures measures = measure(f, &mesh);
    assert_float_equal(measures.volume, volume, 1e-4);
    for (int i = 0; i < count; i++)
        assert_float_equal(measures.cap_areas[i], area, 1e-4);
    assert_int_equal(measures.open_edges, 0);
    assert_int_equal(mesh.warnings->count, 0);
}

static const struct section_plane axes[] = {
    {.normal = {1, 0, 0}}, {.normal = {0, 1, 0}}, {.normal = {0, 0, 1}}};

static void add_cube(struct fixture *f, double half) {
    add_box(f, (struct point){-half, -half, -half}, (struct point){half, half, half});
}

static void a_cube_loses_a_half_a_quarter_or_an_eighth(void **state) {
    add_part(*state, "cube");
    add_cube(*state, 1);
    finish_scene(*state);
    assert_cut(*state, axes, 1, 4, 4);
    assert_cut(*state, axes, 2, 6, 2);
    assert_cut(*state, axes, 3, 7, 1);
    assert_cut(*state, &(struct section_plane){.normal = {1, 1, 0}}, 1, 4, 4 * M_SQRT2);
    assert_cut(*state, &(struct section_plane){.normal = {1, 1, 1}}, 1, 4, 3 * sqrt(3));
}

static void planes_may_pass_through_vertices_and_faces(void **state) {
    const double disc = SIDES * sin(2 * M_PI / SIDES) / 2;
    add_part(*state, "flanged tube");
    add_turned(*state, (const double[][2]){{1, -1}, {3, -1}, {3, 0}, {2, 0}, {2, 2}, {1, 2}}, 6);
    finish_scene(*state);
    assert_cut(*state, &axes[0], 1, 7 * disc, 8);
    assert_cut(*state, &axes[1], 1, 8 * disc, 3 * disc);
    assert_cut(*state, &(struct section_plane){.normal = {0, -1, 0}}, 1, 6 * disc, 3 * disc);
}

/* Each edge of the wall has three faces. */
static void a_body_with_an_inner_wall_is_capped(void **state) {
    struct fixture *f = *state;
    add_part(f, "two rooms");
    add_box(f, (struct point){-1, -1, -1}, (struct point){1, 1, 0});
    f->positions.count -= 18, f->indices.count -= 6, f->triangle_parts.count -= 2; /* its top */
    add_box(f, (struct point){-1, -1, 0}, (struct point){1, 1, 1});
    finish_scene(f);
    struct mesh mesh = cut(f, axes, 1, NULL);
    assert_float_equal(measure(f, &mesh).cap_areas[0], 4, 1e-4);
    assert_int_equal(mesh.warnings->count, 0);
}

static void a_cavity_stays_hollow_however_it_is_wound(void **state) {
    unsigned short seed[3] = {1, 2, 3};
    for (int trial = 0; trial < 10; trial++, start_again(state)) {
        struct fixture *f = *state;
        add_part(f, "box with a core in its cavity");
        for (int half = 3; half > 0; half--)
            add_cube(f, half);
        for (uint32_t *corner = f->indices.items; corner < f->indices.items + f->indices.count;
             corner += 3)
            if (erand48(seed) < trial / 9.0) {
                corner[1]++;
                corner[2]--;
            }
        finish_scene(f);
        assert_cut(f, axes, 1, (216 - 64 + 8) / 2.0, 36 - 16 + 4);
    }
}

static void an_open_mesh_has_no_cap(void **state) {
    struct fixture *f = *state;
    add_part(f, "tray");
    add_cube(f, 1);
    f->triangle_parts.count -= 2;
    finish_scene(f);
    struct mesh mesh = cut(f, &axes[2], 1, NULL);
    assert_int_equal(measure(f, &mesh).caps, 0);
    assert_non_null(strstr(mesh.warnings->text[0], "\"tray\" is an open mesh"));
}

static const struct group *cap_of_part(const struct mesh *mesh, uint32_t part) {
    const struct group *group = mesh->groups;
    while (!group->is_cap || group->scene_part != part)
        group++;
    return group;
}

static float cap_height(const struct mesh *mesh, uint32_t part) {
    return mesh->positions[mesh->indices[(size_t)3 * cap_of_part(mesh, part)->first]].x;
}

static void neighbours_differ_and_overlapping_caps_are_not_coplanar(void **state) {
    struct fixture *f = *state;
    const double boxes[][3] = {{0, 4, 2}, {4, 7, 2}, {1, 2, 1}, {9, 10, 1}, {11, 12, 1}};
    for (int i = 0; i < 5; i++) {
        add_part(f, "block");
        add_box(f, (struct point){-1, boxes[i][0], -boxes[i][2]},
                (struct point){1, boxes[i][1], boxes[i][2]});
    }
    finish_scene(f);
    struct mesh mesh = cut(f, axes, 1, (bool[5]){[4] = true});
    assert_int_equal(measure(f, &mesh).caps, 4);
    for (int i = 0; i < 4; i++)
        assert_int_equal(cap_of_part(&mesh, i)->pattern, i == 1 || i == 2);
    assert_true(cap_height(&mesh, 2) > cap_height(&mesh, 0));
    assert_float_equal(measure(f, &mesh).volume, 16 + 12 + 2 + 2 + 4, 0.02);
}

static void attributes_and_lines_follow_a_moved_model(void **state) {
    struct fixture *f = *state;
    float uvs[36][2];
    add_part(f, "cube");
    add_cube(f, 1);
    for (int i = 0; i < 36; i++)
        memcpy(uvs[i], &f->positions.items[3 * i], sizeof uvs[i]);
    f->model = (struct model){.uvs = uvs[0], .edge_count = 1, .edges = (uint32_t[]){0, 6}};
    f->spec.transform = (struct transform){.translate = {1, 0, 0}, .scale = {-2, 1, 1}};
    finish_scene(f);
    assert_cut(f, axes, 1, 4, 4);
    struct mesh mesh = cut(f, axes, 1, NULL);
    for (uint32_t i = 0; i < 3 * mesh.face_count; i++)
        if (!mesh.groups[mesh_group_of_face(&mesh, i / 3)].is_cap)
            assert_float_equal(1 - 2 * mesh.uvs[mesh.indices[i]].x,
                               mesh_to_scene(&mesh, mesh.positions[mesh.indices[i]]).x, 1e-5);
    assert_int_equal(mesh.marked_count, 1);
    assert_float_equal(mesh_to_scene(&mesh, mesh.marked->ends[0]).x, -1, 1e-5);
    assert_float_equal(mesh_to_scene(&mesh, mesh.marked->ends[1]).x, 0, 1e-4);
}

static void random_cuts_of_the_gearbox_are_watertight(void **state) {
    struct fixture *f = *state;
    unsigned short seed[3] = {4, 5, 6};
    struct model *gearbox =
        builtin_create(BUILTIN_GEARBOX, (struct fineness){2, 0}, f->task.limits, &f->error);
    f->scene = (struct scene){
        .items = &(struct scene_item){gearbox, &f->spec}, .count = 1, .crease_angle = NAN};
    f->table = part_table_create(&f->task, &f->scene, NULL);
    for (int trial = 0; trial < 24; trial++) {
        struct section_plane planes[3];
        for (int i = 0; i < 3; i++) {
            const struct scene_part *part = &f->table.parts[nrand48(seed) % f->table.count];
            planes[i] = axes[(trial / 6 + i) % 3];
            planes[i].point = bounds_middle(&part->bounds);
            if (trial % 2)
                planes[i].normal = random_direction(seed);
        }
        struct mesh mesh = cut(f, planes, 1 + trial % 3, NULL);
        assert_int_equal(measure(f, &mesh).open_edges, 0);
    }
    model_destroy(gearbox);
}

static void the_chosen_plane_finds_a_part_inside(void **state) {
    struct fixture *f = *state;
    add_part(f, "case");
    add_cube(f, 4);
    add_part(f, "card");
    add_box(f, (struct point){1, 1, 0.9}, (struct point){3, 3, 1.1});
    finish_scene(f);
    struct section_plane plane =
        section_plane_choose(&f->task, &f->table, NULL, NAN, (struct point){1, 1, -1}, NULL, 0);
    assert_float_equal(plane.normal.z, -1, 0);
    assert_float_equal(plane.point.z, 1, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_cube_loses_a_half_a_quarter_or_an_eighth),
        TEST(planes_may_pass_through_vertices_and_faces),
        TEST(a_cavity_stays_hollow_however_it_is_wound),
        TEST(a_body_with_an_inner_wall_is_capped),
        TEST(an_open_mesh_has_no_cap),
        TEST(neighbours_differ_and_overlapping_caps_are_not_coplanar),
        TEST(attributes_and_lines_follow_a_moved_model),
        TEST(random_cuts_of_the_gearbox_are_watertight),
        TEST(the_chosen_plane_finds_a_part_inside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
