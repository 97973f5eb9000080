/* What figures derive from a scene, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_FIGURE_ASSETS_H
#define INKPOT_PIPELINE_CACHE_FIGURE_ASSETS_H

#include "renderer/assembly/items/items.h"
#include "renderer/figure/section/section.h"
#include "renderer/pipeline/cache/meshes.h"

/* With names and bounds, but no triangles or part numbers. */
const struct part_table *assets_part_table(struct assets assets, const struct keyed_scene *scene);

/* Adds all that the items depend on, for the key of something that is made from them. */
void key_add_items(struct sha256_ctx *hash, const struct keyed_scene *scene,
                   struct item_rules rules);
const struct item_table *assets_items(struct assets assets, const struct keyed_scene *scene,
                                      struct item_rules rules);

/* The plane that shows most, beside those that there are. `at` is NAN to choose that too. */
struct section_plane assets_best_plane(struct assets assets, const struct keyed_scene *scene,
                                       const bool *present, const struct cuts *cuts, double at,
                                       struct point to_viewer);

struct keyed_mesh assets_section(struct assets assets, const struct keyed_scene *scene,
                                 struct keyed_mesh uncut, const struct cuts *cuts);

#endif
