/* The line tracer with no GL: chains alone, and solids from random directions. */
#include "renderer/lines/trace.h"
#include "tests/unit/solids.h"

static struct job plain_job(void) {
    struct job job = {.camera = {.up = {NAN},
                                 .eye = {NAN},
                                 .target = {NAN},
                                 .projection = PROJECTION_ORTHOGRAPHIC,
                                 .height = NAN,
                                 .margin = 0.05,
                                 .zoom = 1},
                      .style.lines = {.width = 1, .color = {0, 0, 0, 1}, .hidden_opacity = NAN},
                      .frames.count = 1,
                      .output = {.width = 800, .height = 800}};
    job.style.lines.kinds[LINE_SILHOUETTE] = job.style.lines.kinds[LINE_CREASE] =
        (struct line_kind_style){.enabled = true, .width = NAN, .color = COLOR_UNSET, .weight = 1};
    return job;
}

struct view_of_mesh {
    struct camera camera;
    struct strokes strokes;
};

static struct view_of_mesh trace_from_anywhere(struct task *task, const struct mesh *mesh,
                                               enum hidden_lines hidden, uint32_t seed) {
    static const struct resolved_material opaque = {.shading = SHADING_NONE};
    static const struct resolved_material *const materials[] = {&opaque};
    static const struct intersections none;
    struct job job = plain_job();
    job.style.lines.hidden = hidden;
    job.camera.azimuth = 45 + 90 * (seed % 4) + 35 * random_at(0, 0, seed);
    job.camera.elevation = (seed % 8 < 4 ? 1 : -1) * (40 + 30 * random_at(0, 1, seed));
    struct view_of_mesh view;
    view.camera =
        *cameras_fit(task,
                     &(struct camera_request){job.camera, NULL, job.output.width, job.output.height,
                                              .up = (double[3]){0, 1, 0}},
                     mesh);
    struct visible_set visible = visible_set_find(task, mesh, &view.camera, materials, NULL);
    struct ink ink = ink_for(&job, true, false);
    view.strokes =
        lines_trace(task, &(struct trace_request){&visible,
                                                  &(struct line_sources){.intersections = &none},
                                                  .ink = &ink})
            .strokes;
    return view;
}

/* In mesh units. */
static double length_in_layer(const struct view_of_mesh *view, int layer) {
    double length = 0;
    for (size_t i = 0; i < view->strokes.list.count; i++) {
        const struct stroke *stroke = &view->strokes.list.items[i];
        const struct stroke_point *points = &view->strokes.points.items[stroke->first];
        for (uint32_t j = 1; stroke->layer == layer && j < stroke->count; j++)
            length += distance2(points[j - 1].at, points[j].at);
    }
    return length / view->camera.scale;
}

/* Of a cube's four edges along each axis, two are outline, one is in front and one is behind. */
TASK_TEST(a_cube_shows_nine_edges_and_hides_three) {
    struct soup soup = {.task = task};
    soup_add_box(&soup, (struct vec3){0}, (struct vec3){1, 1, 1});
    const struct mesh *mesh = soup_prepare(&soup, NAN);
    for (uint32_t seed = 0; seed < 64; seed++) {
        struct view_of_mesh view = trace_from_anywhere(task, mesh, HIDDEN_FAINT, seed);
        double three_edges = 0;
        for (int axis = 0; axis < 3; axis++)
            three_edges += sqrt(1 - pow(component3(view.camera.back, axis), 2)) / mesh->radius;
        assert_float_equal(length_in_layer(&view, LINE_SILHOUETTE), 2 * three_edges, 0.01);
        assert_float_equal(length_in_layer(&view, LINE_CREASE), three_edges, 0.01);
        assert_float_equal(length_in_layer(&view, LAYER_HIDDEN), three_edges, 0.01);
    }
}

TASK_TEST(a_ball_is_one_closed_circle) {
    for (uint32_t seed = 0; seed < 16; seed++) {
        struct soup soup = {.task = task};
        soup_add_ball(&soup, 24 + 8 * seed);
        const struct mesh *mesh = soup_prepare(&soup, NAN);
        struct view_of_mesh view = trace_from_anywhere(task, mesh, HIDDEN_NONE, seed);
        assert_true(view.strokes.list.count == 1 && view.strokes.list.items[0].closed);
        assert_float_equal(length_in_layer(&view, LINE_SILHOUETTE) * mesh->radius, 2 * M_PI, 0.03);
    }
}

TASK_TEST(a_box_within_a_box_is_hidden) {
    for (uint32_t seed = 0; seed < 16; seed++) {
        struct soup soup = {.task = task};
        soup_add_box(&soup, (struct vec3){0}, (struct vec3){1, 1, 1});
        struct view_of_mesh alone =
            trace_from_anywhere(task, soup_prepare(&soup, NAN), HIDDEN_NONE, seed);
        soup_add_box(&soup, (struct vec3){0.001f, 0.001f, 0.001f},
                     add_scaled3((struct vec3){0.6f, 0.6f, 0.6f}, random_point(0, seed), 0.39f));
        struct view_of_mesh both =
            trace_from_anywhere(task, soup_prepare(&soup, NAN), HIDDEN_NONE, seed);
        assert_float_equal(length_in_layer(&both, LINE_CREASE),
                           length_in_layer(&alone, LINE_CREASE), 1e-3);
        assert_int_equal(both.strokes.list.count, alone.strokes.list.count);
    }
}

static void add_span(struct task *task, span_list *spans, struct vec2 from, struct vec2 to,
                     enum line_kind kind) {
    LIST_ADD(task, *spans, (struct span){{from, to}, .kind = kind, .traits = TRAIT_INKED});
}

static struct vec2 on_circle(int step, int steps) {
    double angle = 2 * M_PI * (step % steps) / steps;
    return (struct vec2){400 + 300 * cos(angle), 400 + 300 * sin(angle)};
}

TASK_TEST(shuffled_sides_join_and_simplify_within_the_tolerance) {
    enum { SIDES = 211 }; /* a prime, so that any stride visits every side */
    for (uint32_t seed = 1; seed < 30; seed++) {
        span_list spans = {0};
        for (int i = 0; i < SIDES; i++) {
            int side = i * seed % SIDES, flip = hash_numbers(i, 0, seed) & 1;
            add_span(task, &spans, on_circle(side + flip, SIDES), on_circle(side + !flip, SIDES),
                     LINE_CREASE);
        }
        struct chains chains = chains_of_spans(task, &spans);
        chains_join(task, &chains, NULL);
        const struct chain *loop = chains.list.items;
        assert_true(chains.list.count == 1 && loop->closed && loop->count == SIDES + 1);
        float tolerance = 0.2f * seed;
        chains_simplify(task, &chains, tolerance);
        const struct vec2 *points = &chains.points.items[loop->first];
        assert_true(loop->count < SIDES);
        for (uint32_t i = 1; i < loop->count; i++)
            assert_true(distance2(mix2(points[i - 1], points[i], 0.5f), (struct vec2){400, 400}) >
                        300 - 2 * tolerance);
    }
}

TASK_TEST(a_shared_stretch_goes_to_the_kind_of_higher_priority) {
    struct job job = plain_job();
    struct ink ink = ink_for(&job, true, false);
    for (int apart = 0; apart < 2; apart++) {
        span_list spans = {0};
        float y = 10 + LINES.same_line * (apart ? 1.2f : 0.8f);
        add_span(task, &spans, (struct vec2){0, y}, (struct vec2){100, y}, LINE_CREASE);
        add_span(task, &spans, (struct vec2){40, 10}, (struct vec2){120, 10}, LINE_SILHOUETTE);
        struct chains chains = chains_of_spans(task, &spans);
        chains_remove_overlaps(task, &chains, &ink);
        float lengths[LINE_KIND_COUNT] = {0};
        for (size_t i = 0; i < chains.list.count; i++)
            lengths[chains.list.items[i].kind] += chain_length(&chains, &chains.list.items[i]);
        assert_float_equal(lengths[LINE_SILHOUETTE], 80, 1e-3);
        assert_float_equal(lengths[LINE_CREASE], apart ? 100 : 40, 1e-3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_shows_nine_edges_and_hides_three),
        cmocka_unit_test(a_ball_is_one_closed_circle),
        cmocka_unit_test(a_box_within_a_box_is_hidden),
        cmocka_unit_test(shuffled_sides_join_and_simplify_within_the_tolerance),
        cmocka_unit_test(a_shared_stretch_goes_to_the_kind_of_higher_priority),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
