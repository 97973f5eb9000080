/* The models of a job, as triangles, each with the settings that place it. */
#ifndef INKPOT_PREPARE_SCENE_H
#define INKPOT_PREPARE_SCENE_H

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
};

/* Whether an override names this model, or the given material or part of it. */
bool scene_item_matches(const struct scene_item *item, uint32_t material, uint32_t part,
                        const struct material_override *override);

#endif
