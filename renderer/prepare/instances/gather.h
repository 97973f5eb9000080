/* Collects one shape's triangles from its parts. */
#ifndef INKPOT_PREPARE_INSTANCES_GATHER_H
#define INKPOT_PREPARE_INSTANCES_GATHER_H

#include "renderer/prepare/instances/scene_parts.h"

/* `next` leads from each part to the next of the same shape, and then to NO_INDEX. */
struct raw_mesh gather_parts(struct task *task, const struct scene_parts *all, uint32_t first,
                             const uint32_t *next);
/* Gives a draft those of the same parts. */
void gather_exact_shapes(struct task *task, const struct scene_parts *all, uint32_t first,
                         const uint32_t *next, struct mesh *shape);

#endif
