#include "renderer/figure/parts/parts.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/geometry/part_list.h"

void part_triangle(const struct part_table *table, uint32_t part, uint32_t triangle,
                   struct point corners[3]) {
    const struct scene_model *owner = &table->models[table->parts[part].model];
    const uint32_t *indices =
        &owner->model->indices[(size_t)3 * table->parts[part].triangles[triangle]];
    for (int i = 0; i < 3; i++)
        corners[i] = affine_apply(&owner->to_scene,
                                  point_load(&owner->model->positions[(size_t)3 * indices[i]]));
}

static const char *join(struct task *task, const char *first, const char *between,
                        const char *second) {
    size_t size = strlen(first) + strlen(between) + strlen(second) + 1;
    char *text = task_alloc(task, size, 1);
    snprintf(text, size, "%s%s%s", first, between, second);
    return text;
}

/* A name and a unique path for each model. */
static struct scene_assembly *name_models(struct task *task, const struct scene *scene) {
    struct scene_assembly *roots = task_alloc(task, scene->count, sizeof *roots);
    for (size_t i = 0; i < scene->count; i++) {
        const char *name = scene->items[i].spec->name;
        name = name && name[0] ? name : "model";
        roots[i] = (struct scene_assembly){name, name, NO_INDEX};
        for (size_t other = 0, repeats = 1; other < i; task_spend(task, 10)) {
            if (strcasecmp(roots[other++].path, roots[i].path) != 0)
                continue;
            char number[24];
            snprintf(number, sizeof number, "%zu", ++repeats);
            roots[i].path = join(task, name, "#", number);
            other = 0;
        }
    }
    return roots;
}

/* `root` stands for the model, and is NULL if its parts' own paths will do. */
static void add_tree(struct task *task, struct part_table *table, uint32_t index,
                     const struct scene_assembly *root) {
    const struct model *model = table->models[index].model;
    struct scene_part *parts = &table->parts[table->models[index].first_part];
    if (root && model_part_count(model) == 1) {
        parts[0] = (struct scene_part){root->name, root->path, .parent = NO_INDEX, .model = index};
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
            root ? join(task, root->path, "/", paths.assemblies[i]) : paths.assemblies[i],
            assembly->parent ? first + assembly->parent - 1 : top};
    }
    for (uint32_t i = 0; i < model_part_count(model); i++) {
        uint32_t parent = model->part_count ? model->parts[i].parent : 0;
        parts[i] = (struct scene_part){.name = model_part_name(model, i),
                                       .path = root ? join(task, root->path, "/", paths.parts[i])
                                                    : paths.parts[i],
                                       .parent = parent ? first + parent - 1 : top,
                                       .model = index};
    }
}

static void append_model(const struct part_table *table, const struct scene_model *owner,
                         struct model *all) {
    const struct model *model = owner->model;
    for (size_t i = 0; i < model->triangle_count; i++) {
        for (size_t k = 0; k < 3; k++)
            all->indices[(size_t)3 * all->triangle_count + k] =
                all->vertex_count + model->indices[3 * i + k];
        all->triangle_parts[all->triangle_count++] =
            owner->first_part + (model->triangle_parts ? model->triangle_parts[i] : 0);
    }
    for (size_t i = 0; i < model->vertex_count; i++, all->vertex_count++) {
        struct point at = affine_apply(&owner->to_scene, point_load(&model->positions[3 * i]));
        for (int axis = 0; axis < 3; axis++)
            all->positions[(size_t)3 * all->vertex_count + axis] =
                point_component(at, axis) - bounds_centre(&table->bounds, axis);
    }
    for (uint32_t i = 0; i < model->part_count; i++)
        all->parts[owner->first_part + i].instance_of =
            model->parts[i].instance_of ? owner->first_part + model->parts[i].instance_of : 0;
}

/* Parts of different models may be identical too, so they are compared as those of one. */
static uint32_t *items_of_scene(struct task *task, const struct part_table *table) {
    if (table->model_count == 1)
        return model_part_items(task, table->models->model);
    size_t vertices = 0, triangles = 0;
    for (uint32_t i = 0; i < table->model_count; i++) {
        vertices += table->models[i].model->vertex_count;
        triangles += table->models[i].model->triangle_count;
    }
    struct model all = {.positions = task_alloc(task, vertices, 3 * sizeof(float)),
                        .indices = task_alloc(task, triangles, 3 * sizeof(uint32_t)),
                        .triangle_parts = task_alloc(task, triangles, sizeof(uint32_t)),
                        .part_count = table->count,
                        .parts = task_zeroed(task, table->count, sizeof(struct part))};
    for (uint32_t i = 0; i < table->model_count; i++)
        append_model(table, &table->models[i], &all);
    uint32_t *items = model_part_items(task, &all);
    void *spent[] = {all.positions, all.indices, all.triangle_parts, all.parts};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return items;
}

static void number_items(struct task *task, struct part_table *table) {
    uint32_t *items = items_of_scene(task, table);
    for (uint32_t i = 0; i < table->count; i++) {
        table->parts[i].item = items[i];
        table->item_count = items[i] > table->item_count ? items[i] : table->item_count;
    }
    pool_free(items);
}

static bool is_finite(const struct model *model, size_t triangle) {
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += model->positions[(size_t)3 * model->indices[3 * triangle + i / 3] + i % 3];
    return isfinite(sum);
}

static void list_triangles(struct task *task, const struct model *model, struct scene_part *parts) {
    uint32_t *order = task_alloc(task, model->triangle_count, sizeof *order), first = 0;
    for (uint32_t i = 0; i < model->triangle_count; i++)
        parts[model->triangle_parts ? model->triangle_parts[i] : 0].triangle_count++;
    for (uint32_t i = 0; i < model_part_count(model); i++) {
        parts[i].triangles = order + first;
        first += parts[i].triangle_count;
        parts[i].triangle_count = 0;
    }
    for (uint32_t i = 0; i < model->triangle_count; i++, task_spend(task, 8)) {
        struct scene_part *part = &parts[model->triangle_parts ? model->triangle_parts[i] : 0];
        if (is_finite(model, i))
            order[part->triangles - order + part->triangle_count++] = i;
    }
}

static void measure_part(struct task *task, struct part_table *table, uint32_t index) {
    struct scene_part *part = &table->parts[index];
    part->bounds = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < part->triangle_count; i++, task_spend(task, 10)) {
        struct point corners[3];
        part_triangle(table, index, i, corners);
        for (int k = 0; k < 3; k++)
            bounds_add(&part->bounds, corners[k]);
    }
    if (part->triangle_count) {
        bounds_merge(&table->bounds, &part->bounds);
        table->radius = bounds_radius(&table->bounds);
    }
}

struct part_table part_table_create(struct task *task, const struct scene *scene) {
    struct part_table table = {.model_count = scene->count, .bounds = EMPTY_BOUNDS};
    table.models = task_alloc(task, scene->count, sizeof *table.models);
    size_t assemblies = scene->count;
    for (size_t i = 0; i < scene->count; i++) {
        const struct model *model = scene->items[i].model;
        table.models[i] =
            (struct scene_model){model, table.count, scene_item_transform(&scene->items[i])};
        table.count += model_part_count(model);
        assemblies += model->assembly_count;
    }
    table.parts = task_zeroed(task, table.count, sizeof *table.parts);
    table.assemblies = task_alloc(task, assemblies, sizeof *table.assemblies);
    const struct scene_assembly *roots = name_models(task, scene);
    for (uint32_t i = 0; i < scene->count; i++) {
        bool named_part =
            scene->items[i].spec->name && model_part_count(scene->items[i].model) == 1;
        add_tree(task, &table, i, scene->count > 1 || named_part ? &roots[i] : NULL);

        list_triangles(task, table.models[i].model, &table.parts[table.models[i].first_part]);
    }
    for (uint32_t i = 0; i < table.count; i++)
        measure_part(task, &table, i);
    number_items(task, &table);
    return table;
}
