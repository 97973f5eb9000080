/* The facts of a model: what is known of it without drawing it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/geometry/units.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/layout/load.h"

struct inspection {
    const struct engine *engine;
    const struct job *job;
    struct model_facts *facts;
};

static void list_materials(struct task *task, const struct model *model,
                           struct model_facts *facts) {
    facts->materials = task_alloc_lasting(task, (size_t)model->material_count * NAME_SIZE);
    for (uint32_t i = 0; i < model->material_count; i++)
        if (model->materials[i].name[0])
            memcpy(facts->materials[facts->material_count++], model->materials[i].name, NAME_SIZE);
}

static char *lasting_text(struct task *task, const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(task_alloc_lasting(task, size), text, size);
}

static void list_parts(struct task *task, const struct part_table *table,
                       const struct item_table *items, struct model_facts *facts) {
    uint32_t count = table->count < MAX_LISTED_PARTS ? table->count : MAX_LISTED_PARTS;
    facts->part_list = task_alloc_lasting(task, count * sizeof *facts->part_list);
    for (uint32_t i = 0; i < count; i++, facts->listed_count++) {
        const struct scene_part *source = &table->parts[i];
        struct part_facts *part = &facts->part_list[i];
        *part = (struct part_facts){.path = lasting_text(task, source->path),
                                    .item = item_number_of_part(items, i)};
        snprintf(part->name, sizeof part->name, "%s", source->name);
        struct bounds bounds =
            bounds_are_empty(&source->bounds) ? (struct bounds){0} : source->bounds;
        memcpy(part->min, bounds.min, sizeof part->min);
        memcpy(part->max, bounds.max, sizeof part->max);
    }
}

static void list_items(struct task *task, const struct item_table *items,
                       struct model_facts *facts) {
    uint32_t count = items->item_count < MAX_LISTED_PARTS ? items->item_count : MAX_LISTED_PARTS;
    facts->items = task_alloc_lasting(task, count * sizeof *facts->items);
    for (uint32_t i = 0; i < count; i++, facts->item_count++) {
        const struct item *source = &items->items[i];
        struct item_facts *item = &facts->items[i];
        *item = (struct item_facts){source->number, source->quantity, source->kind,
                                    .name = lasting_text(task, source->name)};
        snprintf(item->size, sizeof item->size, "%s", source->size);
        snprintf(item->part_number, sizeof item->part_number, "%s", source->part_number);
    }
}

static void inspect(struct task *task, void *context) {
    const struct inspection *inspection = context;
    struct model_facts *facts = inspection->facts;
    struct assets assets = {task, inspection->engine->cache};
    task->spare_cores = engine_spare_cores(inspection->engine);
    struct imports imports = import_sources(assets, inspection->job, &facts->warnings);
    struct keyed_scene scene = scene_without_camera(assets, inspection->job, &imports);
    const struct mesh *mesh = assets_mesh(assets, &scene).mesh;
    const struct model *model = scene.scene.items[0].model;

    memcpy(facts->format, model->format, sizeof facts->format);
    facts->triangles = model_placed_triangles(model);
    facts->parts = model_part_count(model);
    facts->lines = mesh->marked_count;
    facts->bodies = model->body_count;
    facts->fallback_bodies = model->unsound_body_count;
    facts->unit = model_unit_millimetres(model, UNIT_AUTO);
    facts->boundary_edges = mesh->boundary_edges;
    memcpy(facts->min, mesh->bounds.min, sizeof facts->min);
    memcpy(facts->max, mesh->bounds.max, sizeof facts->max);
    list_materials(task, model, facts);
    const struct item_table *items = assets_items(assets, &scene, (struct item_rules){0});
    list_parts(task, assets_part_table(assets, &scene), items, facts);
    list_items(task, items, facts);
}

void model_facts_finish(struct model_facts *facts) {
    for (size_t i = 0; i < facts->listed_count; i++)
        free(facts->part_list[i].path);
    free(facts->part_list);
    for (size_t i = 0; i < facts->item_count; i++)
        free(facts->items[i].name);
    free(facts->items);
    free(facts->materials);
}

bool engine_inspect(struct engine *engine, const struct source *source, const struct limits *limits,
                    struct model_facts *facts, struct error *error) {
    /* The settings of a job that gives none, so that its mesh is already cached. */
    struct model_spec spec = {
        .source = *source, .transform.scale = {1, 1, 1}, .tolerance = DEFAULT_TOLERANCE};
    struct job job = {.model_count = 1, .models = &spec, .style.lines.crease_angle = NAN};
    *facts = (struct model_facts){0};
    atomic_fetch_add(&engine->jobs, 1);
    bool found = task_run(inspect, &(struct inspection){engine, &job, facts}, limits, error);
    atomic_fetch_sub(&engine->jobs, 1);
    return found;
}
