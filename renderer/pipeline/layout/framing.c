#include "renderer/pipeline/layout/framing.h"

#include <stdio.h>

#include "renderer/geometry/units.h"
#include "renderer/lines/segments/ink.h"

/* Pixels at 800, and the least that can be read. */
static const float TEXT_SIZE = 13, SMALLEST_TEXT = 7, RULE_WIDTH = 0.9f, THINNEST_RULE = 0.6f;

struct lettering lettering_of(const struct job *job) {
    float unit = automatic_size(&job->output);
    struct color background = job_background(job);
    return (struct lettering){unit, greater(TEXT_SIZE * unit, SMALLEST_TEXT),
                              greater(RULE_WIDTH * unit, THINNEST_RULE), job->style.lines.color,
                              background.a < 1 ? (struct color){0} : background};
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

static struct annotations annotations_of(struct task *task, const struct figure_spec *spec,
                                         const struct figure *figure, const struct scene *scene,
                                         const struct mesh *mesh) {
    struct label *labels = task_zeroed(task, spec->label_count, sizeof *labels);
    for (size_t i = 0; i < spec->label_count; i++) {
        char pointer[48];
        snprintf(pointer, sizeof pointer, "/figure/labels/%zu/part", i);
        labels[i].text = spec->labels[i].text;
        labels[i].parts = figure_select(task, figure->table, spec->labels[i].part, pointer);
        if (!labels[i].parts)
            labels[i].point = mesh_point_of(mesh, spec->labels[i].point);
    }
    return (struct annotations){
        figure->table,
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

static void add_parts(struct task *task, const struct mesh *mesh, const bool *parts,
                      position_list *points) {
    bool *used = task_zeroed(task, mesh->vertex_count, sizeof *used);
    for (const struct group *group = mesh->groups;
         parts && group < mesh->groups + mesh->group_count; group++)
        for (uint32_t corner = 3 * group->first;
             parts[group->scene_part] && corner < 3 * (group->first + group->count); corner++)
            used[mesh->indices[corner]] = true;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (!parts || used[vertex])
            LIST_ADD(task, *points, mesh->positions[vertex]);
    pool_free(used);
}

/* The focus, or else every state; and the box that dimensions are drawn on. */
static const struct mesh *points_to_frame(struct task *task, const struct job *job,
                                          const struct figure *figure,
                                          const struct keyed_mesh *meshes,
                                          const struct overall_size *size) {
    const bool *focus = figure_select(task, figure->table, job->camera.focus, "/camera/focus");
    if (!focus && !size && figure->state_count == 1)
        return meshes->mesh;
    position_list points = {0};
    for (int i = 0; i < figure->state_count; i++)
        add_parts(task, meshes[i].mesh, focus, &points);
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
    *framed = *meshes->mesh;
    framed->positions = points.items;
    framed->vertex_count = points.count;
    framed->marked_count = focus ? 0 : framed->marked_count;
    return framed;
}

static struct camera *fit_cameras(struct task *task, struct job job, const struct figure *figure,
                                  const struct scene *scene, const struct mesh *points) {
    if (figure->table) {
        job.camera.azimuth = figure->angles.azimuth;
        job.camera.elevation = figure->angles.elevation;
    }
    job.frames.orbit = job.frames.are_steps ? ORBIT_LIGHT : job.frames.orbit; /* a still camera */
    struct camera *cameras = task_alloc(task, job.frames.count, sizeof *cameras);
    cameras_fit(task, &job, points, scene->items[0].model->up, cameras);
    return cameras;
}

/* The plan's border is a margin too, so the camera's own takes up only the difference. */
static void reserve_room(struct camera_spec *spec, struct box2 area, struct vec2 picture) {
    bool is_fitted =
        isnan(spec->eye[0]) || (isnan(spec->height) && spec->projection == PROJECTION_ORTHOGRAPHIC);
    float margin = lesser(spec->margin, 0.025f);
    if (!is_fitted)
        return;
    spec->reserved.left = greater(area.low.x / picture.x - margin, 0);
    spec->reserved.right = greater(1 - area.high.x / picture.x - margin, 0);
    spec->reserved.top = greater(area.low.y / picture.y - margin, 0);
    spec->reserved.bottom = greater(1 - area.high.y / picture.y - margin, 0);
}

struct framed_scene frame_scene(struct task *task, struct job *job, const struct figure *figure,
                                const struct scene *scene, const struct keyed_mesh *meshes) {
    struct annotations annotations =
        has_annotations(job) ? annotations_of(task, &job->figure, figure, scene, meshes->mesh)
                             : (struct annotations){0};
    struct framed_scene framed = {.points =
                                      points_to_frame(task, job, figure, meshes, annotations.size)};
    framed.cameras = fit_cameras(task, *job, figure, scene, framed.points);
    if (!has_annotations(job))
        return framed;
    struct vec2 picture = {job->output.width, job->output.height},
                extent = camera_extent(task, framed.cameras, framed.points);
    struct lettering lettering = lettering_of(job);
    struct annotation_plan *plan = task_alloc(task, 1, sizeof *plan);
    *plan = annotations_plan(task, &annotations, &lettering, picture,
                             clamp(extent.x / extent.y, 0.05f, 20));
    reserve_room(&job->camera, plan->model_area, picture);
    return (struct framed_scene){fit_cameras(task, *job, figure, scene, framed.points),
                                 framed.points, plan};
}
