#include "renderer/pipeline/layout/best_camera.h"

#include "renderer/pipeline/layout/poses.h"
#include "renderer/view/visible/best_view.h"

/* The figure as it is posed, or its last step. Each part is a thing that should show. */
static void place_figure(struct task *task, const struct job *job, const struct figure *figure,
                         struct view_question *question) {
    const struct mesh *mesh = question->mesh;
    const struct figure_state *state = &figure->states[figure->state_count - 1];
    const bool *focus = figure_select(task, figure->table, job->camera.focus, "/camera/focus");
    group_list groups = {0};
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        const uint32_t part = mesh->groups[i].scene_part;
        if (!mesh->groups[i].count || (focus && !focus[part]))
            continue;
        const struct point offset =
            state->movement.offsets ? point_scale(state->movement.offsets[part], 1 / mesh->radius)
                                    : (struct point){0};
        LIST_ADD(task, groups, (struct placed_group){i, part, {offset.x, offset.y, offset.z}});
        question->id_count = part < question->id_count ? question->id_count : part + 1;
    }
    question->groups = groups.items;
    question->group_count = groups.count;
}

static float aspect_of(const struct output_spec *output) {
    return isnan(output->page[0]) ? (float)output->width / output->height
                                  : (float)(output->page[0] / output->page[1]);
}

/*
 * Cuts and explosions face the camera. So the view is chosen for the figure that a usual oblique
 * view would get, and the caller then resolves the figure again for the chosen one.
 */
const struct job *job_with_best_angles(struct assets assets, const struct job *job,
                                       const struct imports *imports) {
    if (job->camera.view != VIEW_BEST)
        return job;
    const struct figure figure =
        load_figure(assets, job, imports, task_zeroed(assets.task, 1, sizeof(struct warnings)));
    const struct keyed_scene scene = scene_without_camera(assets, job, imports);
    struct view_question question = {
        figure_seated_mesh(assets, &scene, &figure).mesh,
        .up = point_unit(
            point_of(isnan(job->camera.up[0]) ? scene.scene.items[0].model->up : job->camera.up)),
        .aspect = aspect_of(&job->output), .steep_too = job->figure.explodes};
    place_figure(assets.task, job, &figure, &question);
    const struct angles angles =
        question.group_count ? best_view(assets.task, &question) : angles_of_view(VIEW_BEST);
    struct job *aimed = task_copy(assets.task, job, 1, sizeof *job);
    aimed->camera.azimuth = isnan(job->camera.azimuth) ? angles.azimuth : job->camera.azimuth;
    aimed->camera.elevation =
        isnan(job->camera.elevation) ? angles.elevation : job->camera.elevation;
    return aimed;
}
