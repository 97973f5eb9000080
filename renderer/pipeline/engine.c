#include "renderer/pipeline/engine.h"

#include <stdlib.h>

#include "renderer/base/memory_budget.h"

struct engine *engine_create(const struct engine_options *options, struct error *error) {
    struct engine *engine = calloc(1, sizeof *engine);
    struct cache *cache = cache_create(options->cache_bytes);
    if (!engine || !cache) {
        error_no_memory(error);
    } else if (gl_device_init(&engine->device, options->device, options->cpus, options->workers > 1,
                              error)) {
        engine->cache = cache;
        engine->cpus = options->cpus;
        memory_budget_set(
            (struct memory_budget){options->max_memory, options->max_memory_is_strict, cache});
        return engine;
    }
    cache_destroy(cache);
    free(engine);
    return NULL;
}

void engine_destroy(struct engine *engine) {
    if (!engine)
        return;
    memory_budget_set((struct memory_budget){0});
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

uint32_t engine_spare_cores(const struct engine *engine) {
    int spare = engine->cpus - atomic_load(&engine->jobs);
    return spare > 0 ? spare : 0;
}
