#include "renderer/engine.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/subject.h"

struct engine *engine_create(const struct engine_options *options, struct error *error) {
    struct engine *engine = calloc(1, sizeof *engine);
    struct cache *cache = cache_create(options->cache_bytes);
    if (!engine || !cache) {
        error_no_memory(error);
    } else if (gl_device_init(&engine->device, options->device, options->cpus, options->workers > 1,
                              error)) {
        engine->cache = cache;
        engine->cpus = options->cpus;
        return engine;
    }
    cache_destroy(cache);
    free(engine);
    return NULL;
}

void engine_destroy(struct engine *engine) {
    if (!engine)
        return;
    cache_destroy(engine->cache);
    gl_device_finish(&engine->device);
    free(engine);
}

const char *engine_device_name(const struct engine *engine) {
    return engine->device.name;
}

bool engine_is_hardware(const struct engine *engine) {
    return engine->device.hardware;
}

struct cache_stats engine_cache_stats(struct engine *engine) {
    return cache_stats(engine->cache);
}

struct inspection {
    struct work work;
    struct model_facts *facts;
};

static void list_materials(struct task *task, const struct model *model,
                           struct model_facts *facts) {
    facts->materials = task_alloc_lasting(task, (size_t)model->material_count * NAME_SIZE);
    for (uint32_t i = 0; i < model->material_count; i++)
        if (model->materials[i].name[0])
            memcpy(facts->materials[facts->material_count++], model->materials[i].name, NAME_SIZE);
}

static void inspect(struct task *task, void *context) {
    struct inspection *inspection = context;
    struct model_facts *facts = inspection->facts;
    inspection->work.task = task;
    subject_gather_for_facts(&inspection->work);
    const struct mesh *mesh = inspection->work.subject.mesh;
    const struct model *model = inspection->work.subject.scene.items[0].model;
    memcpy(facts->format, model->format, sizeof facts->format);
    facts->triangles = model->triangle_count;
    facts->parts = model->part_count ? model->part_count : 1;
    facts->boundary_edges = mesh->boundary_edges;
    memcpy(facts->min, mesh->min, sizeof facts->min);
    memcpy(facts->max, mesh->max, sizeof facts->max);
    list_materials(task, model, facts);
}

bool engine_inspect(struct engine *engine, const struct source *source, const struct limits *limits,
                    struct model_facts *facts, struct error *error) {
    /* The settings of a job that gives none, so that its mesh is already cached. */
    struct model_spec spec = {.source = *source, .transform.scale = {1, 1, 1}, .tolerance = 0.25};
    struct job job = {.model_count = 1, .models = &spec, .style.lines.crease_angle = NAN};
    *facts = (struct model_facts){0};
    struct inspection inspection = {{.engine = engine, .job = &job, .warnings = &facts->warnings},
                                    facts};
    return task_run(inspect, &inspection, limits, error);
}
