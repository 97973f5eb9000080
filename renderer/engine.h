/* What the files of renderer/ share: the engine's insides and one job's working state. */
#ifndef INKPOT_RENDERER_ENGINE_H
#define INKPOT_RENDERER_ENGINE_H

#include "renderer/base/cache.h"
#include "renderer/gl/gl.h"
#include "renderer/lines/ink.h"
#include "renderer/prepare/intersect.h"
#include "renderer/renderer.h"

struct engine {
    struct gl_device device;
    struct cache *cache;
    int cpus;
    atomic_int jobs; /* being drawn */
};

/* Charges the time that passes to one stage after another. */
struct stopwatch {
    double *seconds; /* by stage */
    enum stage stage;
    double since;
};

static inline void stopwatch_switch(struct stopwatch *stopwatch, enum stage stage) {
    double now = clock_seconds();
    stopwatch->seconds[stopwatch->stage] += now - stopwatch->since;
    *stopwatch = (struct stopwatch){stopwatch->seconds, stage, now};
}

/* What a job draws, gathered from the cache or made and put there. It is held until the task ends.
 */
struct subject {
    struct scene scene;
    const struct mesh *mesh;
    struct digest mesh_key;
    const struct look *const *looks;
    const struct intersections *intersections; /* NULL until a frame needs them */
    bool may_cull;
    struct camera *cameras; /* by frame */
};

struct work {
    struct task *task;
    struct engine *engine;
    struct gl_context *gl;
    const struct job *job;
    struct warnings *warnings;
    struct stopwatch stopwatch;
    struct subject subject;
};

#endif
