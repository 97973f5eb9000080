/* How much light reaches the model's own surface: the input to tone that shadows give. */
#ifndef INKPOT_VIEW_SHADOWS_EXPOSURE_H
#define INKPOT_VIEW_SHADOWS_EXPOSURE_H

#include "renderer/view/shadows/occlusion.h"
#include "renderer/view/shadows/shadow_map.h"
#include "renderer/view/tone.h"

struct exposure_map {
    const struct visible_set *visible;
    bool casts, occludes;
    float strength;
    bool is_flat; /* it has a few flat levels, which can be traced */
    struct shadow_map shadows;
    struct occlusion_map occlusion;
    /* Optional, by cell of the occlusion's grid: where light varies slowly, samples interpolate it.
     */
    struct exposure_cell *cells;
    struct face_list uncovered[2]; /* with those: the visible faces that they may not stand for */
};

struct exposure_request {
    const struct visible_set *visible;
    const struct style *style;
    const struct lights *lights;
    const struct floor *floor; /* NULL for none */
    bool is_flat;
};

/* NULL if the style has neither cast shadows nor occlusion. */
struct exposure_map *exposure_map_create(struct task *task, const struct exposure_request *request);
void exposure_map_destroy(struct exposure_map *map);

/* At a point of a face, in mesh space. */
Exposure exposure_at(const struct exposure_map *map, uint32_t face, struct vec3 point);

/* Of the nearest face that is not glass, as two bytes for each sample of `tile`. */
uint8_t *exposure_draw(struct task *task, const struct exposure_map *map, struct rect tile,
                       int samples);

#endif
