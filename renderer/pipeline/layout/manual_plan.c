#include "renderer/pipeline/layout/manual_plan.h"

#include "renderer/assembly/steps/given.h"
#include "renderer/pipeline/cache/plans.h"

static void warn_of_gone_items(struct task *task, const struct item_table *items,
                               struct item_rules rules, struct warnings *warnings) {
    struct name_list gone = {0};
    for (const struct item_rule *rule = rules.each; rule < rules.each + rules.count; rule++) {
        bool is_gone = rule->number && rule->parts.count;
        for (uint32_t i = 0; is_gone && i < items->item_count; i++)
            is_gone = items->items[i].number != (uint32_t)rule->number;
        if (is_gone)
            name_list_add(task, &gone, rule->parts.patterns[0]);
    }
    if (gone.names.count)
        warnings_add(warnings, "Gone from the model, though figure.items numbers them: %s.",
                     name_list_text(task, &gone));
}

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
    warn_of_gone_items(assets.task, manual.items, job->figure.items, warnings);
    return manual;
}
