/* Which parts must be prepared together, as one shape. */
#ifndef INKPOT_PREPARE_INSTANCES_JOINS_H
#define INKPOT_PREPARE_INSTANCES_JOINS_H

#include "renderer/prepare/instances/scene_parts.h"

/*
 * By part: the first of those that it is joined with. A file may split one surface into parts, by
 * material say, so parts join where their open borders meet. One that faces inwards joins a part
 * within it, as it may be that one's back, its outline or its room.
 */
uint32_t *join_parts(struct task *task, const struct scene_parts *all);

#endif
