#include "renderer/pipeline/manual/best_steps.h"

/* The new pieces should show, both where they wait and in their seats. */
static struct angles best_for_step(struct task *task, const struct product *product,
                                   const struct plan_step *step, struct point up, float aspect) {
    const struct part_run onto = plan_onto(product->plan, step, 0);
    const uint32_t id_count = step->move_count ? 2 * step->move_count : product->table->count;
    group_list groups = {0};
    for (uint32_t i = 0; i < 2 * step->move_count; i++)
        place_move(task, product, step_moves(product, step) + i / 2, i % 2, i, &groups);
    const size_t own = groups.count;
    place_parts(task, product, onto, (struct vec3){0}, own ? id_count : NO_INDEX, &groups);
    const struct view_question question = {product->mesh,
                                           groups.items,
                                           own ? own : groups.count,
                                           id_count,
                                           up,
                                           aspect,
                                           .from_below_too = true,
                                           .backdrop_count = own ? groups.count - own : 0};
    const struct angles angles =
        groups.count ? best_view(task, &question) : angles_of_view(VIEW_BEST);
    pool_free(groups.items);
    return angles;
}

const struct step_spec *steps_with_best_angles(struct task *task, const struct product *product,
                                               float aspect) {
    const struct assembly_plan *plan = product->plan;
    struct step_spec *specs =
        task_copy(task, product->spec->steps, product->spec->step_count, sizeof *specs);
    for (const struct plan_step *step = plan->steps; step < plan->steps + plan->step_count;
         step++) {
        struct camera_spec *camera = step->given == NO_INDEX ? NULL : &specs[step->given].camera;
        if (!camera || camera->view != VIEW_BEST)
            continue;
        const struct angles angles = best_for_step(
            task, product, step,
            isnan(camera->up[0]) ? product->up : point_unit(point_of(camera->up)), aspect);
        camera->azimuth = isnan(camera->azimuth) ? angles.azimuth : camera->azimuth;
        camera->elevation = isnan(camera->elevation) ? angles.elevation : camera->elevation;
    }
    return specs;
}
