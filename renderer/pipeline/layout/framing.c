#include "renderer/pipeline/layout/framing.h"

#include <stdio.h>

#include "renderer/geometry/units.h"
#include "renderer/lines/segments/ink.h"
#include "renderer/mesh/compose.h"
#include "renderer/pipeline/layout/plan.h"
#include "renderer/pipeline/layout/subject.h"
#include "renderer/view/shadows/floor.h"

/* Pixels at 800, and the least that can be read. */
static const float TEXT_SIZE = 13, SMALLEST_TEXT = 7, RULE_WIDTH = 0.9f, THINNEST_RULE = 0.6f;

/* On paper, in points. Its capitals are the 2.5 mm of ISO 3098. */
static const float PRINTED_TEXT = 9.7f;

/* Text grows more slowly than the picture, but a page has many pixels only for its fineness. */
static float text_size_of(const struct output_spec *output) {
    float size = greater(TEXT_SIZE * automatic_size(output), SMALLEST_TEXT);
    if (!output_is_on_paper(output) || isnan(output->dpi))
        return size;
    return greater(size, lesser(PRINTED_TEXT * output->dpi / 72,
                                TEXT_SIZE * lesser(output->width, output->height) / 800));
}

struct lettering lettering_of(const struct job *job) {
    float reference_pixel = automatic_size(&job->output);
    struct color background = job_background(job);
    return (struct lettering){
        text_size_of(&job->output), greater(RULE_WIDTH * reference_pixel, THINNEST_RULE),
        job->style.lines.color, background.a < 1 ? (struct color){0} : background};
}

static const struct overall_size *overall_size_of(struct task *task, const struct figure *figure,
                                                  const struct scene *scene,
                                                  const struct mesh *mesh) {
    const struct bounds *bounds = &figure->assembled;
    double millimetres = model_unit_millimetres(scene->items[0].model, scene->items[0].spec->unit);
    enum length_unit unit = unit_of_length(millimetres);
    struct overall_size *size = task_alloc(task, 1, sizeof *size);
    *size =
        (struct overall_size){mesh_point_of(mesh, bounds->min), mesh_point_of(mesh, bounds->max),
                              .unit = unit_name(unit == UNIT_AUTO ? UNIT_MM : unit)};
    for (int axis = 0; axis < 3; axis++)
        size->lengths[axis] =
            (bounds->max[axis] - bounds->min[axis]) * (unit == UNIT_AUTO ? millimetres : 1);
    return size;
}

struct label *labels_resolve(struct task *task, const struct label_spec *specs, size_t count,
                             const struct part_table *table, const struct mesh *mesh,
                             const char *owner) {
    struct label *labels = task_zeroed(task, count, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        char pointer[80];
        snprintf(pointer, sizeof pointer, "%s/labels/%zu/part", owner, i);
        labels[i].text = specs[i].text;
        labels[i].parts = figure_select(task, table, specs[i].part, pointer);
        if (!labels[i].parts)
            labels[i].point = mesh_point_of(mesh, specs[i].point);
    }
    return labels;
}

static struct annotations annotations_of(struct task *task, const struct figure_spec *spec,
                                         const struct figure *figure, const struct scene *scene,
                                         const struct mesh *mesh) {
    const struct label *labels =
        labels_resolve(task, spec->labels, spec->label_count, figure->table, mesh, "/figure");
    return (struct annotations){
        figure->table,
        figure->items,
        spec->parts_list ? figure->present : NULL,
        figure_select(task, figure->table, spec->balloons, "/figure/balloons"),
        labels,
        spec->label_count,
        spec->dimensions ? overall_size_of(task, figure, scene, mesh) : NULL,
        spec->has_steps};
}

static bool has_annotations(const struct job *job) {
    const struct figure_spec *spec = &job->figure;
    return (job->output.pass == PASS_COLOR || job->output.pass == PASS_EDGES) &&
           (spec->balloons.count || spec->parts_list || spec->label_count || spec->dimensions ||
            spec->has_steps);
}

typedef LIST(struct vec3) position_list;

/* NO_INDEX for a vertex that is outside the focus, if there is one. */
static uint32_t *parts_of_vertices(struct task *task, const struct mesh *mesh, const bool *focus) {
    uint32_t *parts = task_unset_indices(task, mesh->vertex_count);
    for (const struct group *group = mesh->groups; group < mesh->groups + mesh->group_count;
         group++)
        for (uint32_t corner = 3 * group->first;
             (!focus || focus[group->scene_part]) && corner < 3 * (group->first + group->count);
             corner++)
            parts[mesh->indices[corner]] = group->scene_part;
    return parts;
}

static void add_vertices(struct task *task, const struct mesh *mesh, const uint32_t *parts,
                         position_list *points) {
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (parts[vertex] != NO_INDEX)
            LIST_ADD(task, *points, mesh->positions[vertex]);
}

/* An instance counts again only in a state that moves it from where it last was. */
static void add_every_place(struct task *task, const struct mesh *mesh, const uint32_t *parts,
                            const struct figure *figure, const struct mesh *space,
                            position_list *points) {
    for (const struct instance *from = mesh->instances;
         from < mesh->instances + mesh->instance_count; from++) {
        const struct point *latest = NULL;
        for (const struct figure_state *state = figure->states;
             state < figure->states + figure->state_count; state++) {
            const struct point *offset = &state->movement.offsets[from->part];
            if (!state->present[from->part] || (latest && point_distance(*latest, *offset) == 0))
                continue;
            struct affine motion = affine_translation(*(latest = offset));
            struct instance to = {.transform = affine_product(&motion, &from->transform)};
            struct instance_map map = instance_map_between(mesh, from, space, &to);
            for (uint32_t i = from->vertices.first; i < from->vertices.first + from->vertices.count;
                 i++)
                if (parts[i] != NO_INDEX)
                    LIST_ADD(task, *points, map_point(&map, mesh->positions[i]));
        }
    }
}

static void add_lines(struct task *task, const struct mesh *mesh, const bool *focus,
                      const struct mesh *space, position_list *points) {
    for (uint32_t i = 0; i < 2 * mesh->marked_count; i++) {
        struct point end = mesh_to_scene(mesh, mesh->marked[i / 2].ends[i % 2]);
        if (!focus || focus[mesh->marked_parts[i / 2]])
            LIST_ADD(task, *points, mesh_point_of(space, (double[]){end.x, end.y, end.z}));
    }
}

/* The focus, or else every state; and the box that dimensions are drawn on. */
static const struct mesh *points_to_frame(struct task *task, const struct job *job,
                                          const struct figure *figure, const struct mesh *mesh,
                                          const struct mesh *space,
                                          const struct overall_size *size) {
    const bool *focus = figure_select(task, figure->table, job->camera.focus, "/camera/focus");
    if (!focus && !size && figure->state_count == 1)
        return mesh;
    position_list points = {0};
    uint32_t *parts = parts_of_vertices(task, mesh, focus);
    if (figure->state_count == 1)
        add_vertices(task, mesh, parts, &points);
    else
        add_every_place(task, mesh, parts, figure, space, &points);
    pool_free(parts);
    add_lines(task, mesh, focus, space, &points);
    for (int i = 0; size && !focus && i < 8; i++)
        LIST_ADD(task, points,
                 (struct vec3){(i & 1 ? size->high : size->low).x,
                               (i & 2 ? size->high : size->low).y,
                               (i & 4 ? size->high : size->low).z});
    if (points.count == 0) {
        error_set(task->error, ERROR_NOTHING_VISIBLE,
                  "camera.focus selects only parts that the figure leaves out.");
        error_point_at(task->error, "/camera/focus");
        task_fail(task);
    }
    struct mesh *framed = task_alloc(task, 1, sizeof *framed);
    *framed = *space;
    framed->positions = points.items;
    framed->vertex_count = points.count;
    framed->marked_count = 0;
    return framed;
}

/* A job that aims the camera, moves parts or measures the scene means all of it. */
static bool chooses_subject(const struct job *job, const struct figure *figure) {
    return isnan(job->camera.eye[0]) && isnan(job->camera.target[0]) && !job->camera.focus.count &&
           figure->state_count == 1 && !job->figure.explodes && !job->figure.dimensions &&
           job->model_count == 1 && !job->models->explode && !job->figure.only.count;
}

static const struct mesh *points_of_subject(struct task *task, const struct mesh *mesh,
                                            const struct subject *subject) {
    uint32_t *parts = task_unset_indices(task, mesh->vertex_count);
    for (uint32_t i = 0; i < mesh->group_count; i++)
        for (uint32_t corner = 0; subject->groups[i] && corner < 3 * mesh->groups[i].count;
             corner++)
            parts[mesh->indices[3 * mesh->groups[i].first + corner]] = mesh->groups[i].scene_part;
    position_list points = {0};
    add_vertices(task, mesh, parts, &points);
    pool_free(parts);
    struct mesh *framed = task_copy(task, mesh, 1, sizeof *mesh);
    framed->positions = points.items;
    framed->vertex_count = points.count;
    return framed;
}

/* Steps share one still camera. A figure is seen from where its plain model would be. */
static struct camera_request request_for(const struct job *job, const struct figure *figure,
                                         const struct scene *scene) {
    struct camera_request request = {job->camera, job->figure.has_steps ? NULL : &job->frames,
                                     job->output.width, job->output.height,
                                     .up = scene->items[0].model->up};
    if (figure->table) {
        request.spec.azimuth = figure->angles.azimuth;
        request.spec.elevation = figure->angles.elevation;
    }
    return request;
}

/* The plan's border is a margin too, so the camera's own takes up only the difference. */
static struct reserved_sides sides_around(const struct camera_spec *spec, struct box2 area,
                                          struct vec2 picture) {
    bool is_fitted =
        isnan(spec->eye[0]) || (isnan(spec->height) && spec->projection == PROJECTION_ORTHOGRAPHIC);
    float margin = lesser(spec->margin, 0.025f);
    if (!is_fitted)
        return (struct reserved_sides){0};
    return (struct reserved_sides){greater(area.low.x / picture.x - margin, 0),
                                   greater(1 - area.high.x / picture.x - margin, 0),
                                   greater(area.low.y / picture.y - margin, 0),
                                   greater(1 - area.high.y / picture.y - margin, 0)};
}

/* That which all the states are drawn in, with the marked lines where they are seated. */
static struct mesh space_of_states(struct task *task, const struct figure *figure,
                                   const struct mesh *seated) {
    struct mesh space = mesh_fitted_to(task, figure->bounds);
    mesh_inherit(task, &space, seated, &(struct scene_pose){0});
    return space;
}

/* Past its right or its bottom, in any frame. */
static bool leaves_area(struct task *task, const struct framed_scene *framed, struct box2 area) {
    for (const struct camera *camera = framed->cameras;
         camera < framed->cameras + framed->camera_count; camera++)
        for (uint32_t i = 0; i < framed->points->vertex_count; i++, task_spend(task, 4)) {
            struct clip_point point = camera_clip_point(camera, framed->points->positions[i]);
            struct vec3 at = on_screen(point);
            if (!(point.w > 0 && at.x <= area.high.x && at.y <= area.high.y))
                return true;
        }
    return false;
}

/* What is fainter than this share of a soft shadow's spread may lie in the margin. */
static const float FRAMED_SPREAD = 0.4f;

/* For each camera, in each place that the lights take. One that cannot see the floor gets a vertex.
 */
static struct extra_points shadow_corners(struct task *task, const struct job *job,
                                          const struct framed_scene *framed) {
    const struct mesh *points = framed->points;
    int turns = job->frames.orbit == ORBIT_LIGHT && !job->figure.has_steps ? job->frames.count : 1;
    size_t each = (size_t)turns * SHADOW_CORNERS;
    struct vec3 *corners = task_alloc(task, each * framed->camera_count, sizeof *corners);
    struct floor floor = floor_under(task, points, points, framed->cameras->vertical);
    for (int i = 0; i < turns * framed->camera_count; i++) {
        const struct camera *camera = &framed->cameras[i / turns];
        struct lights lights = lights_place(&job->style, points, camera, 360.0 * i / turns);
        struct vec3 *own = corners + (size_t)i * SHADOW_CORNERS;
        for (int corner = 0; corner < SHADOW_CORNERS; corner++)
            own[corner] = points->positions[0];
        if (floor_is_seen(&floor, camera))
            floor_shadow_corners(task, &floor, floor_light_of(&floor, &lights, camera), camera,
                                 points,
                                 FRAMED_SPREAD * GROUND_SPREAD * shadow_softness(&job->style), own);
    }
    return (struct extra_points){corners, each};
}

struct vec2 framed_extent(struct task *task, const struct framed_scene *framed, int camera) {
    struct vec2 extent = camera_extent(task, &framed->cameras[camera], framed->points);
    if (!framed->shadows.each)
        return extent;
    const struct mesh corners = {.vertex_count = framed->shadows.each,
                                 .positions = (struct vec3 *)framed->shadows.points +
                                              camera * framed->shadows.each};
    return greater2(extent, camera_extent(task, &framed->cameras[camera], &corners));
}

struct framed_scene frame_scene(struct task *task, const struct job *job,
                                const struct figure *figure, const struct scene *scene,
                                const struct mesh *mesh) {
    struct mesh space = figure->state_count > 1 ? space_of_states(task, figure, mesh) : *mesh;
    struct annotations annotations = has_annotations(job)
                                         ? annotations_of(task, &job->figure, figure, scene, &space)
                                         : (struct annotations){0};
    const struct mesh *points = points_to_frame(task, job, figure, mesh, &space, annotations.size);
    struct camera_request request = request_for(job, figure, scene);
    struct subject subject =
        chooses_subject(job, figure) ? subject_find(task, scene, mesh) : (struct subject){0};
    const char *warning = subject.groups ? task_copy(task, subject.warning, WARNING_SIZE, 1) : NULL;
    points = subject.groups ? points_of_subject(task, mesh, &subject) : points;
    for (int axis = 0; subject.groups && camera_count(&request) > 1 && axis < 3; axis++)
        request.spec.target[axis] =
            mesh->centre[axis] + mesh->radius * bounds_centre(&subject.bounds, axis);
    struct framed_scene framed = {cameras_fit(task, &request, points), camera_count(&request),
                                  .points = points, .warning = warning};
    if (job_has_ground_shadow(job) && !job->camera.focus.count && points->vertex_count) {
        request.extra = framed.shadows = shadow_corners(task, job, &framed);
        framed.cameras = cameras_fit(task, &request, points);
    }
    if (!has_annotations(job))
        return framed;
    struct vec2 picture = {job->output.width, job->output.height},
                extent = framed_extent(task, &framed, 0);
    struct lettering lettering = lettering_of(job);
    struct annotation_plan *plan = task_alloc(task, 1, sizeof *plan);
    *plan = annotations_plan(task, &annotations, &lettering, picture,
                             clamp(extent.x / extent.y, 0.05f, 20));
    request.reserved = sides_around(&job->camera, plan->model_area, picture);
    framed = (struct framed_scene){cameras_fit(task, &request, points),
                                   framed.camera_count,
                                   request.reserved,
                                   points,
                                   plan,
                                   false,
                                   request.extra,
                                   warning};
    framed.reaches_list =
        annotations.listed &&
        (job->camera.focus.count || leaves_area(task, &framed, clear_of_list(plan, picture)));
    return framed;
}
