/* Depths as one light sees them (Williams, 1978), and how much of that light reaches a point. */
#ifndef INKPOT_VIEW_SHADOWS_SHADOW_MAP_H
#define INKPOT_VIEW_SHADOWS_SHADOW_MAP_H

#include "renderer/base/math/lanes.h"
#include "renderer/view/lights.h"
#include "renderer/view/visible/face_buffer.h"

struct shadow_map {
    int side_count; /* 1, or the 6 of a cube round a lamp that is within the model's reach */
    struct shadow_side {
        struct camera camera; /* its pixels are the map's texels */
        struct face_buffer depths;
    } sides[6];
    struct vec3 lamp;
    float texel;    /* in mesh units, where w is 1 */
    float penumbra; /* the width that an edge should have, likewise */
};

/* `pixel` is the finest detail to keep, in mesh units. */
struct shadow_map shadow_map_draw(struct task *task, const struct visible_set *visible,
                                  const struct placed_light *light, float softness, float pixel);
void shadow_map_finish(struct shadow_map *map);

/* What is the same for every point of a face. */
struct receiver {
    struct vec3 normal; /* of the side that is seen */
    float lift;         /* how far the smooth surface may be above it */
    float slack; /* what is nearer than this, towards the light, is only the surface's roughness */
    float foreshortening; /* the cosine at which it is seen */
};

/* For each of `count` points of one face: from 0 in full shadow to 1 in full light. */
void shadow_map_light(const struct shadow_map *map, struct receiver receiver,
                      const struct vec3 *points, int count, float *light);

#endif
