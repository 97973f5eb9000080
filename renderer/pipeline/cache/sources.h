/* The import stage: a job's sources to models and images, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_SOURCES_H
#define INKPOT_PIPELINE_CACHE_SOURCES_H

#include "renderer/base/store/memo.h"
#include "renderer/builtins/builtin.h"
#include "renderer/view/materials.h"

struct keyed_model {
    const struct model *model; /* NULL for a built-in, until it is tessellated */
    struct digest key;
};

/* Each array has one entry for each of the job's models. */
struct imports {
    const struct keyed_model *sources;
    const struct item_images *images;
    bool adaptive; /* some model's tessellation depends on the camera */
};

struct imports import_sources(struct assets assets, const struct job *job,
                              struct warnings *warnings);

/* Whether assets_tessellate is needed to get triangles. */
bool assets_is_curved(struct keyed_model source);
struct keyed_model assets_tessellate(struct assets assets, const struct source *source,
                                     struct keyed_model curved, struct fineness fineness);

#endif
