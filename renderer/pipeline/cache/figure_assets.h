/* What figures derive from a scene, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_FIGURE_ASSETS_H
#define INKPOT_PIPELINE_CACHE_FIGURE_ASSETS_H

#include "renderer/assembly/explode_plan.h"
#include "renderer/figure/section/section.h"
#include "renderer/pipeline/cache/meshes.h"

struct keyed_scene {
    struct scene scene;
    const struct item_images *images;
    struct digest key;
};

/* With names, items and bounds, but no triangles or models. */
const struct part_table *assets_part_table(struct assets assets, const struct keyed_scene *scene);

/* `present` marks the parts that it is to plan for. */
const struct explode_plan *assets_explode_plan(struct assets assets,
                                               const struct keyed_scene *scene, const bool *present,
                                               const struct explode_options *options);

struct cuts {
    struct section_plane planes[MAX_CUTS];
    int count;
    const bool *excepted; /* by part */
};

/* The plane that shows most, beside those that there are. */
struct section_plane assets_best_plane(struct assets assets, const struct keyed_scene *scene,
                                       const bool *present, const struct cuts *cuts,
                                       struct point to_viewer);

/* How one frame's parts are changed. The arrays are by part. */
struct arrangement {
    uint32_t part_count;
    const struct cuts *cuts;
    const bool *present;
    const struct point *offsets;
    const struct bounds *bounds; /* optional: see struct scene_figure */
};

struct keyed_mesh assets_arranged_mesh(struct assets assets, const struct keyed_scene *scene,
                                       const struct arrangement *arrangement);

#endif
