#include "renderer/figure/parts/parts.h"

#include <strings.h>

#include "renderer/figure/parts/congruence.h"
#include "renderer/geometry/part_paths.h"

/* A name and a unique path for each model. */
static struct scene_assembly *name_models(struct task *task, const struct scene *scene) {
    struct scene_assembly *roots = task_alloc(task, scene->count, sizeof *roots);
    for (size_t i = 0; i < scene->count; i++) {
        const char *name = scene->items[i].spec->name;
        name = name && name[0] ? name : "model";
        roots[i] = (struct scene_assembly){name, name, NO_INDEX, ""};
        for (size_t other = 0, repeats = 1; other < i; task_spend(task, 10)) {
            if (strcasecmp(roots[other++].path, roots[i].path) != 0)
                continue;
            roots[i].path = task_print(task, "%s#%zu", name, ++repeats);
            other = 0;
        }
    }
    return roots;
}

static const char *alias_in(struct task *task, const struct scene_assembly *assembly,
                            uint32_t repeat) {
    return repeat > 1 ? task_print(task, "%s/%s#%u", assembly->path, assembly->name, repeat)
                      : task_print(task, "%s/%s", assembly->path, assembly->name);
}

/* `root` stands for the model, and is NULL if its parts' own paths will do. */
static void add_tree(struct task *task, struct part_table *table, const struct model *model,
                     const struct scene_assembly *root, struct scene_part *parts) {
    if (root && model_part_count(model) == 1) {
        parts[0] =
            (struct scene_part){root->name, root->path, .parent = NO_INDEX,
                                .part_number = model->part_count ? model->parts->part_number : ""};
        return;
    }
    uint32_t top = root ? table->assembly_count++ : NO_INDEX, first = table->assembly_count;
    if (root)
        table->assemblies[top] = *root;
    struct part_paths paths = model_part_paths(task, model);
    for (uint32_t i = 0; i < model->assembly_count; i++) {
        const struct assembly *assembly = &model->assemblies[i];
        table->assemblies[table->assembly_count++] = (struct scene_assembly){
            assembly->name,
            root ? task_print(task, "%s/%s", root->path, paths.assemblies[i]) : paths.assemblies[i],
            assembly->parent ? first + assembly->parent - 1 : top, assembly->part_number};
    }
    for (uint32_t i = 0; i < model_part_count(model); i++) {
        uint32_t parent = model->part_count ? model->parts[i].parent : 0;
        parts[i] = (struct scene_part){
            .name = model_part_name(model, i),
            .path = root ? task_print(task, "%s/%s", root->path, paths.parts[i]) : paths.parts[i],
            .parent = parent ? first + parent - 1 : top,
            .part_number = model->part_count ? model->parts[i].part_number : ""};
        if (parent && model->parts[i].alias_repeat)
            parts[i].alias =
                alias_in(task, &table->assemblies[parts[i].parent], model->parts[i].alias_repeat);
    }
}

static void number_shapes(struct task *task, struct part_table *table) {
    uint32_t *shapes = parts_number_shapes(task, table->placed, table->count);
    for (uint32_t i = 0; i < table->count; i++)
        table->parts[i].shape = shapes[i];
    pool_free(shapes);
}

static void measure_parts(struct task *task, struct part_table *table, const bool *present) {
    for (uint32_t i = 0; i < table->count; i++) {
        struct scene_part *part = &table->parts[i];
        part->bounds =
            !present || present[i] ? placed_part_bounds(task, &table->placed[i]) : EMPTY_BOUNDS;
        part->triangle_count =
            bounds_are_empty(&part->bounds) ? 0 : table->placed[i].triangle_count;
        bounds_merge(&table->bounds, &part->bounds);
    }
    table->radius = bounds_are_empty(&table->bounds) ? 0 : bounds_radius(&table->bounds);
}

struct part_table part_table_create(struct task *task, const struct scene *scene,
                                    const bool *present) {
    struct part_table table = {scene_part_count(scene), .bounds = EMPTY_BOUNDS};
    size_t assemblies = scene->count;
    for (size_t i = 0; i < scene->count; i++)
        assemblies += scene->items[i].model->assembly_count;
    struct placed_part *placed = task_alloc(task, table.count, sizeof *placed);
    table.placed = placed;
    table.parts = task_zeroed(task, table.count, sizeof *table.parts);
    table.assemblies = task_alloc(task, assemblies, sizeof *table.assemblies);
    struct scene_assembly *roots = name_models(task, scene);
    for (uint32_t i = 0, first = 0; i < scene->count; i++) {
        const struct model *model = scene->items[i].model;
        bool named_part = scene->items[i].spec->name && model_part_count(model) == 1;
        add_tree(task, &table, model, scene->count > 1 || named_part ? &roots[i] : NULL,
                 table.parts + first);
        struct affine to_scene = scene_item_transform(&scene->items[i]);
        model_place_parts(task, model, &to_scene, NULL, placed + first);
        first += model_part_count(model);
    }
    measure_parts(task, &table, present);
    number_shapes(task, &table);
    return table;
}
