#include "renderer/pipeline/cache/plans.h"

#include "renderer/pipeline/cache/figure_assets.h"
#include "renderer/pipeline/cache/summaries.h"

struct request {
    const struct keyed_scene *scene;
    struct item_rules rules;
    const struct plan_options *options;
};

static size_t size_of_plan(const void *plan) {
    return ((const struct assembly_plan *)plan)->bytes;
}

static void *make_plan(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct item_table *items = assets_items(assets, request->scene, request->rules);
    struct scene scene = scene_with_triangles(assets, &request->scene->scene);
    struct part_table table = part_table_create(assets.task, &scene, request->options->present);
    return plan_create(assets.task, &table, items, request->options);
}

static void key_add_step(struct sha256_ctx *hash, const struct step_spec *step) {
    KEY_ADD(hash, step->add.count);
    for (size_t i = 0; i < step->add.count; i++)
        key_add_text(hash, step->add.patterns[i]);
    key_add_text(hash, step->assembly);
    key_add_array(hash, step->from.from, step->from.count, sizeof *step->from.from);
}

const struct assembly_plan *assets_plan(struct assets assets, const struct keyed_scene *scene,
                                        struct item_rules rules,
                                        const struct plan_options *options) {
    static const struct memo_type type = {.size = size_of_plan};
    struct sha256_ctx hash = key_start("assembly plan");
    key_add_items(&hash, scene, rules);
    KEY_ADD(&hash, options->up);
    key_add_array(&hash, options->present, scene_part_count(&scene->scene), sizeof(bool));
    for (size_t i = 0; i < options->step_count; i++)
        key_add_step(&hash, &options->steps[i]);
    return memoize(assets, &(struct recipe){&type, key_end(&hash), make_plan,
                                            .context = &(struct request){scene, rules, options}});
}
