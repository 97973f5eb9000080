#include "renderer/pipeline/layout/manual_plan.h"

#include "renderer/pipeline/cache/plans.h"

struct manual_plan manual_plan_load(struct assets assets, const struct job *job,
                                    const struct imports *imports, struct warnings *warnings) {
    struct manual_plan manual = {.scene = scene_without_camera(assets, job, imports)};
    const struct keyed_scene *scene = &manual.scene;
    manual.table = assets_part_table(assets, scene);
    manual.items = assets_items(assets, scene, job->figure.items);
    manual.present = figure_present_parts(assets.task, manual.table, &job->figure);
    manual.up = point_unit(
        point_of(isnan(job->camera.up[0]) ? scene->scene.items[0].model->up : job->camera.up));
    manual.title = job->manual.title ? job->manual.title : manual.items->product_name;
    struct plan_options options = {manual.up, manual.present, job->manual.steps,
                                   .step_count = job->manual.step_count};
    manual.plan = assets_plan(assets, scene, job->figure.items, &options);
    warnings_merge(warnings, &manual.plan->warnings);
    return manual;
}
