/* A coarse orthographic picture of the parts placed so far, to judge what another would hide. */
#ifndef INKPOT_ASSEMBLY_OCCLUSION_H
#define INKPOT_ASSEMBLY_OCCLUSION_H

#include "renderer/assembly/blocking.h"

struct occlusion_map;

struct occlusion_map *occlusion_create(struct blocking *graph, struct point to_viewer);
void occlusion_destroy(struct occlusion_map *map);
void occlusion_clear(struct occlusion_map *map);
void occlusion_draw(struct occlusion_map *map, uint32_t part, struct point offset);
/* The shares of this part and of others that would be hidden, and a little for any overlap. */
double occlusion_cost(const struct occlusion_map *map, uint32_t part, struct point offset);

#endif
