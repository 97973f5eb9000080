/* Lays out the layers of hatching: which way each runs and which tones it fills. */
#ifndef INKPOT_VIEW_HATCHING_H
#define INKPOT_VIEW_HATCHING_H

#include "renderer/view/camera.h"
#include "renderer/view/materials.h"

enum { MOST_HATCH_LAYERS = 4 };

/* What shaders/hatch.glsl and vector/ draw from. hatch_cover in tone.glsl explains `tones`. */
struct hatching {
    struct vec3 axes[MOST_HATCH_LAYERS];
    const struct vec2 *tones;
    float spacing;
};

/* In pixels. `size` is automatic_size. */
float hatching_spacing(const struct hatch_style *hatch, float size);
bool hatching_is_by_uv(const struct hatch_style *hatch, const struct resolved_material *material);
/* `layout` is the view that it is laid out for, and `size` is automatic_size. */
struct hatching hatching_for(const struct hatch_style *hatch,
                             const struct resolved_material *material, const struct camera *camera,
                             const struct camera *layout, float size);

#endif
