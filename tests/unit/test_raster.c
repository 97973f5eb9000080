/* The CPU rasteriser, the face buffer, and culling and line visibility on any number of cores. */
#include "renderer/lines/visibility/visibility.h"
#include "renderer/view/visible/face_buffer.h"
#include "renderer/view/visible/occlusion_culling.h"
#include "renderer/view/visible/rasterizer.h"
#include "tests/unit/solids.h"

static struct visible_set view_of(struct task *task, const struct mesh *mesh, uint32_t seed) {
    static const struct resolved_material opaque = {.shading = SHADING_NONE};
    static const struct resolved_material *const materials[] = {&opaque};
    struct camera_request request = {.spec = {.up = {NAN},
                                              .eye = {NAN},
                                              .target = {NAN},
                                              .azimuth = 180 * random_at(0, 0, seed),
                                              .elevation = 80 * random_at(0, 1, seed),
                                              .projection = PROJECTION_ORTHOGRAPHIC,
                                              .height = NAN,
                                              .margin = 0.05,
                                              .zoom = 1},
                                     .width = 600,
                                     .height = 600,
                                     .up = (double[3]){0, 1, 0}};
    const struct camera *camera = cameras_fit(task, &request, mesh);
    return visible_set_find(task, mesh, camera, materials, NULL);
}

enum { SIDE = 40 };

static void count_coverage(const struct vec3 corners[3], int scanned[SIDE][SIDE],
                           int held[SIDE][SIDE]) {
    struct raster_triangle triangle = raster_triangle_of(corners);
    struct raster_scan scan = raster_scan_of(&triangle, (struct rect){0, 0, SIDE, SIDE}, 0, 0);
    for (struct raster_spans spans; raster_next_spans(&scan, &spans);)
        for (struct raster_span span; raster_next_span(&spans, &span);)
            for (int x = span.first; x <= span.last; x++)
                scanned[span.y][x]++;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            held[y][x] += raster_triangle_holds(&triangle, (struct vec2){x, y});
}

/* The hub lies on the square's diagonal, so two of the edges run through a line of samples. */
TASK_TEST(a_fan_covers_its_square_with_no_crack_and_no_overlap) {
    (void)task;
    const struct vec3 rim[4] = {
        {-3, -3, 0}, {SIDE + 3, -3, 0}, {SIDE + 3, SIDE + 3, 0}, {-3, SIDE + 3, 0}};
    for (uint32_t seed = 0; seed < 200; seed++) {
        int scanned[SIDE][SIDE] = {0}, held[SIDE][SIDE] = {0};
        float along = 20 + 15 * random_at(0, 0, seed);
        for (int i = 0; i < 4; i++) /* of both windings */
            count_coverage(
                (struct vec3[3]){{along, along, 0}, rim[(i + i % 2) % 4], rim[(i + 1 - i % 2) % 4]},
                scanned, held);
        for (int i = 0; i < SIDE * SIDE; i++) {
            assert_true(scanned[i / SIDE][i % SIDE] >= 1);
            assert_int_equal(held[i / SIDE][i % SIDE], 1);
        }
    }
}

/* A face of area A with the normal n covers A × n·v of the picture. */
TASK_TEST(each_face_of_a_cube_gets_its_projected_area) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, (struct vec3){0}, (struct vec3){1, 1, 1});
    const struct mesh *mesh = soup_prepare(&soup, NAN);
    for (uint32_t seed = 0; seed < 12; seed++) {
        struct visible_set visible = view_of(task, mesh, seed);
        float pitch = (float[]){0.5f, 1, 3.7f}[seed % 3];
        struct face_buffer buffer = face_buffer_draw(
            task, &visible,
            (struct face_buffer_request){pitch, .cells = face_buffer_cells(&visible, pitch, 1)});
        int counts[12] = {0};
        for (int i = 0; i < buffer.width * buffer.height; i++)
            if (buffer.faces[i] != NO_INDEX)
                counts[buffer.faces[i]]++;
        double side = visible.camera->scale / mesh->radius / pitch;
        for (int face = 0; face < 12; face++) {
            double facing = fmax(dot3(mesh->planes[face].normal, visible.camera->back), 0);
            assert_float_equal(counts[face], side * side / 2 * facing, side);
        }
        face_buffer_finish(&buffer);
    }
}

/* A ball's point is its normal times the radius, and projects to its sample and depth. */
TASK_TEST(a_ball_has_the_normals_and_depths_of_a_sphere) {
    struct soup soup = {.task = task};
    soup_add_ball(&soup, 96);
    struct visible_set visible = view_of(task, soup_prepare(&soup, NAN), 1);
    const struct camera *camera = visible.camera;
    struct face_buffer buffer = face_buffer_draw(
        task, &visible,
        (struct face_buffer_request){2, face_buffer_cells(&visible, 2, 1), .with_normals = true});
    float radius = 1 / visible.mesh->radius, pixels = radius * camera->scale;
    int covered = 0;
    for (int i = 0; i < buffer.width * buffer.height; i++) {
        if (buffer.faces[i] == NO_INDEX)
            continue;
        int row = i / buffer.width;
        struct vec2 at = face_buffer_position(&buffer, (struct vec2){i % buffer.width, row});
        struct vec3 normal = {buffer.normals[0][i], buffer.normals[1][i], buffer.normals[2][i]};
        struct vec3 projected = on_screen(camera_clip_point(camera, scale3(normal, radius)));
        assert_true(length3(sub3(projected, (struct vec3){at.x, at.y, buffer.depths[i]})) <
                    0.01f * pixels);
        covered++;
    }
    assert_float_equal(4.0 * covered / (pixels * pixels), M_PI, 0.02);
}

static const struct mesh *pile_of_boxes(struct task *task, uint32_t count, float side) {
    struct soup soup = {.task = task};
    for (uint32_t i = 0; i < count; i++) {
        struct vec3 low = {random_at(i, 0, 1), random_at(i, 1, 1), random_at(i, 2, 1)};
        soup_add_box(&soup, low, add3(low, (struct vec3){side, side, side}));
    }
    return soup_prepare(&soup, NAN);
}

static void assert_same_faces(const struct face_list *a, const struct face_list *b) {
    assert_int_equal(a->starts[1], b->starts[1]);
    assert_memory_equal(a->faces, b->faces, a->starts[1] * sizeof *a->faces);
}

TASK_TEST(culling_is_the_same_on_any_number_of_cores) {
    const struct mesh *mesh = pile_of_boxes(task, 1500, 0.2f);
    for (uint32_t seed = 0; seed < 8; seed++) {
        struct visible_set alone = view_of(task, mesh, seed), shared = view_of(task, mesh, seed);
        uint32_t before = alone.sides[0].starts[1];
        task->spare_cores = 0;
        visible_set_cull_occluded(task, &alone);
        task->spare_cores = 1 + seed;
        visible_set_cull_occluded(task, &shared);
        assert_true(visible_set_is_culled(&alone) &&
                    alone.at_pixel_centres[0].starts[1] < before / 2);
        assert_same_faces(&alone.sides[0], &shared.sides[0]);
        assert_same_faces(&alone.at_pixel_centres[0], &shared.at_pixel_centres[0]);
        assert_memory_equal(alone.depths.levels[0], shared.depths.levels[0],
                            pool_size(alone.depths.levels[0]));
    }
}

/* Halfway through the pile, so that each is hidden in places by boxes that different threads test.
 */
TASK_TEST(lines_are_hidden_alike_on_any_number_of_cores) {
    struct visible_set visible = view_of(task, pile_of_boxes(task, 12000, 0.012f), 2);
    visible_set_cull_occluded(task, &visible);
    assert_true(visible.sides[0].starts[1] > 40000);
    segment_list segments = {0};
    float depth = on_screen(camera_clip_point(visible.camera, (struct vec3){0})).z;
    for (int y = 100; y < 500; y += 10)
        LIST_ADD(
            task, segments,
            (struct segment){{{50, y}, {550, y}}, .probes = {{50, y, depth}, {550, y, depth}}});
    span_list alone = segments_test(task, &visible, &segments, false);
    assert_true(alone.count > 5 * segments.count);
    for (task->spare_cores = 1; task->spare_cores < 6; task->spare_cores++) {
        span_list shared = segments_test(task, &visible, &segments, false);
        assert_int_equal(shared.count, alone.count);
        for (size_t i = 0; i < alone.count; i++)
            assert_memory_equal(shared.items[i].ends, alone.items[i].ends,
                                sizeof alone.items[i].ends);
    }
}

TASK_TEST(culling_leaves_the_face_at_every_pixel) {
    struct visible_set visible = view_of(task, pile_of_boxes(task, 1500, 0.2f), 3);
    struct face_buffer_request request = {1, .cells = visible.bounds};
    struct face_buffer before = face_buffer_draw(task, &visible, request);
    visible_set_cull_occluded(task, &visible);
    struct face_buffer after = face_buffer_draw(task, &visible, request);
    assert_true(visible_set_is_culled(&visible));
    assert_memory_equal(before.faces, after.faces,
                        sizeof *before.faces * before.width * before.height);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fan_covers_its_square_with_no_crack_and_no_overlap),
        cmocka_unit_test(each_face_of_a_cube_gets_its_projected_area),
        cmocka_unit_test(a_ball_has_the_normals_and_depths_of_a_sphere),
        cmocka_unit_test(culling_is_the_same_on_any_number_of_cores),
        cmocka_unit_test(lines_are_hidden_alike_on_any_number_of_cores),
        cmocka_unit_test(culling_leaves_the_face_at_every_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
