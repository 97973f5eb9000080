/* The models of a job, as triangles, each with the settings that place it. */
#ifndef INKPOT_MESH_SCENE_H
#define INKPOT_MESH_SCENE_H

#include "renderer/base/math/bounds.h"
#include "renderer/geometry/model.h"
#include "renderer/job.h"

struct scene_item {
    const struct model *model;
    const struct model_spec *spec;
};

struct scene {
    const struct scene_item *items;
    size_t count;
    double crease_angle; /* NAN to choose one for each shell */
    const struct material_override *overrides;
    size_t override_count;
    /* Optional, by part: surfaces join only across parts with equal numbers, and a part with
     * NO_INDEX is left out. */
    const uint32_t *part_sets;
};

uint32_t scene_part_count(const struct scene *scene);
uint64_t scene_triangle_count(const struct scene *scene);

/* From an item's positions to scene coordinates. */
struct affine scene_item_transform(const struct scene_item *item);

/* Whether an override names this model, or the given material or part of it. */
bool scene_item_matches(const struct scene_item *item, uint32_t material, uint32_t part,
                        const struct material_override *override);

#endif
