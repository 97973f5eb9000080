/* The models of a job, as triangles, each with the settings that place it. */
#ifndef INKPOT_MESH_SCENE_H
#define INKPOT_MESH_SCENE_H

#include "renderer/base/math/bounds.h"
#include "renderer/geometry/model.h"
#include "renderer/job.h"
#include "renderer/job/figure.h"

struct scene_item {
    const struct model *model;
    const struct model_spec *spec;
};

/* A material that only one part's cut face on one plane has. */
struct scene_cap {
    uint32_t item, material;
    uint32_t source_material; /* that it is a copy of */
    uint32_t plane, pattern;  /* the second differs between neighbouring parts */
};

/* What a figure has done to a scene's models. In scene coordinates. */
struct scene_figure {
    const struct scene_cap *caps; /* in order of item, then material */
    size_t cap_count;
    int plane_count;
    double planes[MAX_CUTS][4];  /* unit normal and offset */
    const double (*offsets)[3];  /* optional: how far each part has moved since it was cut */
    const struct bounds *bounds; /* optional: what mesh space is fitted to, in place of its own */
};

struct scene {
    const struct scene_item *items;
    size_t count;
    double crease_angle; /* NAN to choose one for each shell */
    const struct material_override *overrides;
    size_t override_count;
    struct scene_figure figure;
};

/* From an item's positions to scene coordinates. */
struct affine scene_item_transform(const struct scene_item *item);

/* Whether an override names this model, or the given material or part of it. */
bool scene_item_matches(const struct scene_item *item, uint32_t material, uint32_t part,
                        const struct material_override *override);

#endif
