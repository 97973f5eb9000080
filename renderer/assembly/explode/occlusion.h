/* A coarse orthographic picture of the bodies placed so far, to judge what another would hide. */
#ifndef INKPOT_ASSEMBLY_EXPLODE_OCCLUSION_H
#define INKPOT_ASSEMBLY_EXPLODE_OCCLUSION_H

#include "renderer/assembly/order/bodies.h"

struct occlusion_map *occlusion_create(const struct product *product, struct point to_viewer);
void occlusion_clear(struct occlusion_map *map);
void occlusion_draw(struct occlusion_map *map, uint32_t body, struct point offset);
/* The shares of this body and of others that would be hidden, and a little for any overlap. */
double occlusion_cost(const struct occlusion_map *map, uint32_t body, struct point offset);

#endif
