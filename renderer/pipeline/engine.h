/* What all workers share. */
#ifndef INKPOT_PIPELINE_ENGINE_H
#define INKPOT_PIPELINE_ENGINE_H

#include "renderer/base/cache.h"
#include "renderer/gl/device.h"
#include "renderer/renderer.h"

struct engine {
    struct gl_device device;
    struct cache *cache;
    int cpus;
    atomic_int jobs; /* being drawn or inspected */
};

uint32_t engine_spare_cores(const struct engine *engine);

#endif
