/* Plans of assembly, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_PLANS_H
#define INKPOT_PIPELINE_CACHE_PLANS_H

#include "renderer/assembly/plan.h"
#include "renderer/pipeline/cache/meshes.h"

/* Editing a step's note or picture does not change its key. */
const struct assembly_plan *assets_plan(struct assets assets, const struct keyed_scene *scene,
                                        struct item_rules rules,
                                        const struct plan_options *options);

#endif
