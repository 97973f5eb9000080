/*
 * Form lines are apparent ridges. An outline is such a ridge too, so one that runs on past the end
 * of a silhouette continues it, once the stretches that other lines draw are cut away.
 */
#include "renderer/lines/find/form.h"

#include "renderer/lines/chains/grid.h"
#include "renderer/lines/find/ridges.h"

struct form_tracer {
    struct task *task;
    const struct visible_set *visible;
    const struct ink *ink;
    struct face_buffer buffer;
    struct grid drawn; /* the visible lines so far */
    struct chains chains;
    float low, high; /* radians a cell */
    float least_salience;
};

static bool has_free_form(const struct mesh *mesh) {
    for (uint32_t region = 0; region < mesh->region_count; region++)
        if (mesh->region_table[region].free_form)
            return true;
    return false;
}

static uint32_t face_under(const struct face_buffer *buffer, struct vec2 at) {
    return buffer->faces[(size_t)(at.y + 0.5f) * buffer->width + (size_t)(at.x + 0.5f)];
}

/* False off the model, on a cut-out material, and on the border between two regions. */
static bool is_on_free_form(const struct form_tracer *tracer, struct vec2 at, struct vec2 heading) {
    const struct mesh *mesh = tracer->visible->mesh;
    const struct camera *camera = tracer->visible->camera;
    struct vec2 side = {-2 * heading.y, 2 * heading.x},
                pixel = face_buffer_position(&tracer->buffer, at);
    uint32_t left = face_under(&tracer->buffer, add2(at, side)),
             right = face_under(&tracer->buffer, sub2(at, side));
    if (left == NO_INDEX || right == NO_INDEX || pixel.x < 0 || pixel.y < 0 ||
        pixel.x > camera->width || pixel.y > camera->height)
        return false;
    const struct region *region = mesh_region_of_vertex(mesh, mesh->indices[3 * left]);
    return region->free_form && region == mesh_region_of_vertex(mesh, mesh->indices[3 * right]) &&
           !material_is_cut_out(tracer->visible->materials[mesh_group_of_face(mesh, left)]);
}

/* Whether a line runs beside this point. One that ends short of it, or crosses, does not. */
static bool is_beside_a_line(struct form_tracer *tracer, struct vec2 at, struct vec2 heading) {
    struct vec2 pixel = face_buffer_position(&tracer->buffer, at);
    float clearance = FORM.clearance * tracer->buffer.pitch;
    grid_search(&tracer->drawn, pixel, pixel, clearance);
    for (size_t i = 0; i < tracer->drawn.found.count; i++) {
        const struct stretch *other = &tracer->drawn.stretches.items[tracer->drawn.found.items[i]];
        struct vec2 start = sub2(other->start, pixel), end = sub2(other->end, pixel);
        float before = dot2(start, heading), after = dot2(end, heading);
        if ((before < 0) == (after < 0) ||
            fabsf(after - before) < FORM.parallel_cosine * distance2(start, end))
            continue;
        if (length2(mix2(start, end, before / (before - after))) < clearance)
            return true;
    }
    return false;
}

/* A binomial filter, whose ends stay. */
static void smooth_points(struct ridge_point *points, uint32_t count) {
    for (int pass = 0; pass < FORM.smoothing_passes; pass++) {
        struct ridge_point previous = points[0];
        for (uint32_t i = 1; i + 1 < count; i++) {
            struct ridge_point here = points[i];
            points[i].at = mix2(here.at, mix2(previous.at, points[i + 1].at, 0.5f), 0.5f);
            points[i].rate = mix(here.rate, mix(previous.rate, points[i + 1].rate, 0.5f), 0.5f);
            previous = here;
        }
    }
}

/* The sum of the capped rates above the lowest: high for long, deep folds and low for fine grain.
 */
static float salience_of(const struct form_tracer *tracer, const struct ridge_point *points,
                         uint32_t count) {
    float sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += lesser(points[i].rate, FORM.highest_rate) - tracer->low;
    return sum;
}

/*
 * `joined` says which ends run on into another line. A line that barely qualifies, or a stretch of
 * one, is thin, so that on a turntable it fades in and does not flash.
 */
static void add_form_line(struct form_tracer *tracer, const struct ridge_point *points,
                          uint32_t count, const bool joined[2]) {
    float salience = salience_of(tracer, points, count) / tracer->least_salience;
    if (count < FORM.shortest || salience < 1)
        return;
    struct chains *chains = &tracer->chains;
    uint32_t face = face_under(&tracer->buffer, points[count / 2].at);
    struct chain chain = {
        .first = chains->points.count,
        .count = count / 2 + 1,
        .part = face == NO_INDEX ? NO_INDEX : mesh_part_of_face(tracer->visible->mesh, face),
        .kind = LINE_FORM,
        .traits = TRAIT_INKED | TRAIT_ORGANIC,
        .loose = {!joined[0], !joined[1]},

        .thinning = (1 - FORM.faintest_width) * (1 - smooth_step(1, FORM.full_salience, salience))};
    for (uint32_t i = 0; i < chain.count; i++) {
        const struct ridge_point *point = &points[i * (count - 1) / (chain.count - 1)];
        LIST_ADD(tracer->task, chains->points, face_buffer_position(&tracer->buffer, point->at));
        LIST_ADD(tracer->task, chains->pressures,
                 mix(FORM.faintest_width, 1, smooth_step(tracer->low, tracer->high, point->rate)));
    }
    LIST_ADD(tracer->task, chains->list, chain);
    for (uint32_t i = chain.first + 1; i < chain.first + chain.count; i++)
        grid_add(&tracer->drawn, chains->points.items[i - 1], chains->points.items[i],
                 chains->list.count - 1);
}

static void add_ridge(struct form_tracer *tracer, struct ridge_point *points, uint32_t count) {
    if (count < FORM.shortest || salience_of(tracer, points, count) < tracer->least_salience)
        return;
    smooth_points(points, count);
    uint32_t first = 0;
    bool joined[2] = {false, false};
    for (uint32_t i = 0; i <= count; i++) {
        bool free = false;
        joined[1] = false;
        if (i < count) {
            struct vec2 heading =
                unit2(sub2(points[i + (i + 1 < count)].at, points[i - (i > 0)].at));
            joined[1] = is_beside_a_line(tracer, points[i].at, heading);
            free = !joined[1] && is_on_free_form(tracer, points[i].at, heading);
        }
        if (free)
            continue;
        add_form_line(tracer, points + first, i - first, joined);
        first = i + 1;
        joined[0] = joined[1];
    }
}

struct chains form_lines_find(struct task *task, const struct chains *others,
                              const struct trace_request *request) {
    const struct ink *ink = request->ink;
    if (!ink->pens[LINE_FORM].enabled || !has_free_form(request->visible->mesh))
        return (struct chains){0};
    /* From 2 with no detail to 1/2 with all. */
    float strictness =
        exp2f(1 - 2 * ink->form_detail) * powf(lesser(ink->size, 1), FORM.small_picture_exponent);
    float pitch = FORM.pitch * ink->size * powf(greater(ink->size, 1), FORM.large_picture_exponent);
    struct form_tracer tracer = {
        task,
        request->visible,
        ink,
        face_buffer_draw(task, request->visible,
                         (struct face_buffer_request){
                             pitch,
                             .cells = face_buffer_cells(request->visible, pitch, FORM.margin),
                             .with_normals = true}),
        .low = FORM.low_rate * sqrtf(strictness),
        .high = FORM.high_rate * strictness,
        .least_salience = FORM.least_salience * strictness * strictness};
    struct curvature_field field = curvature_field_create(task, &tracer.buffer, FORM.blur);
    struct ridges ridges = ridges_follow(task, &field, tracer.low, tracer.high);
    grid_of_visible_chains(&tracer.drawn, task, others);
    for (size_t i = 0; i < ridges.list.count; i++)
        add_ridge(&tracer, &ridges.points.items[ridges.list.items[i].first],
                  ridges.list.items[i].count);
    grid_finish(&tracer.drawn);
    pool_free(ridges.points.items);
    pool_free(ridges.list.items);
    curvature_field_finish(&field);
    face_buffer_finish(&tracer.buffer);
    return tracer.chains;
}
