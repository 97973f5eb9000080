/*
 * Ambient occlusion: how much of the sky the surfaces nearby hide from a point. It is worked out on
 * a coarse grid of the picture, from the same neighbours for every cell, so it has no noise. Only
 * what is near in space counts, so an outline has no halo.
 */
#ifndef INKPOT_VIEW_SHADOWS_OCCLUSION_H
#define INKPOT_VIEW_SHADOWS_OCCLUSION_H

#include "renderer/view/shadows/floor.h"
#include "renderer/view/visible/face_buffer.h"

struct occlusion_map {
    struct face_buffer grid; /* with the normals of the sides that are seen */
    float *places[3];        /* in mesh space */
    float *values;
    float tolerance; /* points further than this from a plane are of another surface */
};

/* `floor` is NULL if there is none. */
struct occlusion_map occlusion_map_draw(struct task *task, const struct visible_set *visible,
                                        const struct floor *floor);
void occlusion_map_finish(struct occlusion_map *map);

/* From 0 in the open to 1, for `count` points of one face, `step` pixels apart along a row. */
void occlusion_along(const struct occlusion_map *map, struct vec3 normal, const struct vec3 *points,
                     struct vec2 first_pixel, float step, int count, float *occlusion);

#endif
