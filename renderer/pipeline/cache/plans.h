/* Plans of assembly, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_PLANS_H
#define INKPOT_PIPELINE_CACHE_PLANS_H

#include "renderer/assembly/explode/explosion.h"
#include "renderer/pipeline/cache/meshes.h"

/* Editing a step's note or picture does not change its key. */
const struct assembly_plan *assets_plan(struct assets assets, const struct keyed_scene *scene,
                                        struct item_rules rules,
                                        const struct plan_options *options);

/* That plan's exploded view, spread to be seen from a direction. */
const struct explosion *assets_explosion(struct assets assets, const struct keyed_scene *scene,
                                         struct item_rules rules,
                                         const struct plan_options *options,
                                         struct point to_viewer);

#endif
