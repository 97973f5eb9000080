/* The facts of a model: what is known of it without drawing it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/geometry/part_list.h"
#include "renderer/geometry/units.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/layout/load.h"

struct inspection {
    struct cache *cache;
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

static void list_parts(struct task *task, const struct model *model, struct model_facts *facts) {
    const char **paths = model_part_paths(task, model).parts;
    struct placed_part *placed = task_alloc(task, facts->parts, sizeof *placed);
    struct affine from_origin = affine_translation(point_of(model->origin));
    model_place_parts(task, model, &from_origin, NULL, placed);
    const uint32_t *items = parts_number_items(task, placed, facts->parts);
    uint32_t count = facts->parts < MAX_LISTED_PARTS ? facts->parts : MAX_LISTED_PARTS;
    facts->part_list = task_alloc_lasting(task, count * sizeof *facts->part_list);
    for (uint32_t i = 0; i < count; i++, facts->listed_count++) {
        struct part_facts *part = &facts->part_list[i];
        size_t size = strlen(paths[i]) + 1;
        *part = (struct part_facts){.path = memcpy(task_alloc_lasting(task, size), paths[i], size),
                                    .item = items[i]};
        snprintf(part->name, sizeof part->name, "%s", model_part_name(model, i));
        struct bounds bounds = placed_part_bounds(task, &placed[i]);
        bounds = bounds_are_empty(&bounds) ? (struct bounds){0} : bounds;
        memcpy(part->min, bounds.min, sizeof part->min);
        memcpy(part->max, bounds.max, sizeof part->max);
    }
}

static void inspect(struct task *task, void *context) {
    const struct inspection *inspection = context;
    struct model_facts *facts = inspection->facts;
    struct assets assets = {task, inspection->cache};
    struct imports imports = import_sources(assets, inspection->job, &facts->warnings);
    struct keyed_scene scene = scene_without_camera(assets, inspection->job, &imports);
    const struct mesh *mesh = assets_mesh(assets, &scene).mesh;
    const struct model *model = scene.scene.items[0].model;

    memcpy(facts->format, model->format, sizeof facts->format);
    facts->triangles = model_placed_triangles(model);
    facts->parts = model_part_count(model);
    facts->unit = model_unit_millimetres(model, UNIT_AUTO);
    facts->boundary_edges = mesh->boundary_edges;
    memcpy(facts->min, mesh->bounds.min, sizeof facts->min);
    memcpy(facts->max, mesh->bounds.max, sizeof facts->max);
    list_materials(task, model, facts);
    list_parts(task, model, facts);
}

void model_facts_finish(struct model_facts *facts) {
    for (size_t i = 0; i < facts->listed_count; i++)
        free(facts->part_list[i].path);
    free(facts->part_list);
    free(facts->materials);
}

bool engine_inspect(struct engine *engine, const struct source *source, const struct limits *limits,
                    struct model_facts *facts, struct error *error) {
    /* The settings of a job that gives none, so that its mesh is already cached. */
    struct model_spec spec = {
        .source = *source, .transform.scale = {1, 1, 1}, .tolerance = DEFAULT_TOLERANCE};
    struct job job = {.model_count = 1, .models = &spec, .style.lines.crease_angle = NAN};
    *facts = (struct model_facts){0};
    return task_run(inspect, &(struct inspection){engine->cache, &job, facts}, limits, error);
}
