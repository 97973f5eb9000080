/* Job in, picture out. */
#ifndef INKPOT_RENDERER_RENDERER_H
#define INKPOT_RENDERER_RENDERER_H

#include "renderer/base/cache.h"

#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"
#include "renderer/job.h"

/* What all workers share: the EGL device and the cache of models. Thread-safe. */
struct engine;
/* One worker's GL context. Only the thread that made it may use or destroy it. */
struct renderer;

struct engine_options {
    int device;         /* an EGL device number, or -1 to prefer hardware */
    int cpus;           /* how many the process may really use */
    int workers;        /* how many renderers will be made */
    size_t cache_bytes; /* for imported and prepared models */
    size_t max_memory;  /* of the whole process, or 0: see base/memory_budget.h */
    bool max_memory_is_strict;
};

enum stage { STAGE_IMPORT, STAGE_PREPARE, STAGE_DRAW, STAGE_LINES, STAGE_ENCODE, STAGE_COUNT };

struct picture {
    struct bytes file; /* the caller frees file.data */
    const char *content_type;
    double seconds[STAGE_COUNT];
    struct warnings warnings;
};

enum { MAX_LISTED_PARTS = 10000 };

struct part_facts {
    char name[NAME_SIZE];
    char *path;
    uint32_t item;
    double min[3], max[3];
};

struct item_facts {
    uint32_t number, quantity;
    enum item_kind kind;
    char *name, size[NAME_SIZE], part_number[NAME_SIZE];
};

struct model_facts {
    char format[16];
    uint32_t triangles, lines, parts, boundary_edges;
    uint32_t bodies, fallback_bodies;
    double min[3], max[3];
    size_t material_count;
    char (*materials)[NAME_SIZE];
    double unit; /* in millimetres */
    size_t listed_count;
    struct part_facts *part_list;
    size_t item_count;
    struct item_facts *items;
    struct warnings warnings;
};

/* Call it after engine_inspect, even one that failed. */
void model_facts_finish(struct model_facts *facts);

/* Sets environment variables for the driver: call it after import_start and before any thread. */
struct engine *engine_create(const struct engine_options *options, struct error *error);
void engine_destroy(struct engine *engine);
/* The GL_RENDERER string. */
const char *engine_device_name(const struct engine *engine);
bool engine_is_hardware(const struct engine *engine);
struct cache_stats engine_cache_stats(struct engine *engine);
/* Imports and welds a model, leaving it cached. Needs no renderer. */
bool engine_inspect(struct engine *engine, const struct source *source, const struct limits *limits,
                    struct model_facts *facts, struct error *error);

/* A manual's plan, as JSON: its `title`, its `steps`, and as `items` the rules that keep its
 * numbers. Needs no renderer. */
bool engine_plan(struct engine *engine, const struct job *job, const struct limits *limits,
                 struct picture *plan, struct error *error);

struct renderer *renderer_create(struct engine *engine, struct error *error);
void renderer_destroy(struct renderer *renderer);
/* Frees the buffers, textures and shaders that it keeps from job to job. */
void renderer_release_memory(struct renderer *renderer);

/*
 * Shaders are compiled when first used, so a small job in each preset warms them. After
 * ERROR_GL_FAILED the next call starts with a new context. Timings are filled in on failure too.
 */
bool renderer_draw(struct renderer *renderer, const struct job *job, const struct limits *limits,
                   struct picture *picture, struct error *error);

#endif
