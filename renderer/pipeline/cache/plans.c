#include "renderer/pipeline/cache/plans.h"

#include <stdlib.h>

#include "renderer/assembly/planner.h"
#include "renderer/pipeline/cache/figure_assets.h"
#include "renderer/pipeline/cache/summaries.h"

struct request {
    const struct keyed_scene *scene;
    struct item_rules rules;
    const struct plan_options *options;
    struct point to_viewer;
};

static size_t size_of_plan(const void *plan) {
    return ((const struct assembly_plan *)plan)->bytes;
}

static void *read_plan(struct task *task, struct blob *blob) {
    size_t size = blob_bytes_left(blob);
    struct assembly_plan *plan = size ? task_alloc_lasting(task, size) : NULL;
    if (plan && blob_read(blob, plan, size) && plan_relocate(plan, size))
        return plan;
    free(plan);
    return NULL;
}

static struct part_table table_of(struct assets assets, const struct request *request) {
    struct scene scene = scene_with_triangles(assets, &request->scene->scene);
    return part_table_create(assets.task, &scene, request->options->present);
}

static void *make_plan(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct item_table *items = assets_items(assets, request->scene, request->rules);
    struct part_table table = table_of(assets, request);
    return plan_create(assets.task, &table, items, request->options);
}

static void key_add_step(struct sha256_ctx *hash, const struct step_spec *step) {
    KEY_ADD(hash, step->add.count);
    for (size_t i = 0; i < step->add.count; i++)
        key_add_text(hash, step->add.patterns[i]);
    key_add_text(hash, step->assembly);
    key_add_array(hash, step->from.from, step->from.count, sizeof *step->from.from);
}

static struct sha256_ctx key_of(const char *sort, const struct request *request) {
    const struct plan_options *options = request->options;
    uint32_t count = scene_part_count(&request->scene->scene);
    struct sha256_ctx hash = key_start(sort);
    key_add_items(&hash, request->scene, request->rules);
    KEY_ADD(&hash, options->up);
    KEY_ADD(&hash, options->purpose);
    KEY_ADD(&hash, options->step_count);
    key_add_array(&hash, options->present, count, sizeof *options->present);
    key_add_array(&hash, options->step_of_part, count, sizeof *options->step_of_part);
    key_add_array(&hash, options->rigid, count, sizeof *options->rigid);
    key_add_array(&hash, options->movable, count, sizeof *options->movable);
    for (size_t i = 0; options->steps && i < options->step_count; i++)
        key_add_step(&hash, &options->steps[i]);
    return hash;
}

const struct assembly_plan *assets_plan(struct assets assets, const struct keyed_scene *scene,
                                        struct item_rules rules,
                                        const struct plan_options *options) {
    static const struct memo_type type = {.size = size_of_plan, .read = read_plan};
    struct request request = {scene, rules, .options = options};
    struct sha256_ctx hash = key_of("assembly plan", &request);
    struct recipe recipe =
        scene_recipe(scene, scene_triangle_count(&scene->scene),
                     (struct recipe){&type, key_end(&hash), make_plan, .context = &request});
    return memoize(assets, &recipe);
}

static size_t size_of_explosion(const void *explosion) {
    return ((const struct explosion *)explosion)->bytes;
}

static void *make_explosion(struct assets assets, const void *context) {
    const struct request *request = context;
    const struct assembly_plan *plan =
        assets_plan(assets, request->scene, request->rules, request->options);
    struct part_table table = table_of(assets, request);
    return explosion_create(assets.task, &table,
                            assets_items(assets, request->scene, request->rules), request->options,
                            plan, request->to_viewer);
}

const struct explosion *assets_explosion(struct assets assets, const struct keyed_scene *scene,
                                         struct item_rules rules,
                                         const struct plan_options *options,
                                         struct point to_viewer) {
    static const struct memo_type type = {.size = size_of_explosion};
    struct request request = {scene, rules, options, to_viewer};
    struct sha256_ctx hash = key_of("explosion", &request);
    KEY_ADD(&hash, to_viewer);
    return memoize(assets,
                   &(struct recipe){&type, key_end(&hash), make_explosion, .context = &request});
}
