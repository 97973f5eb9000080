/* Which parts have one shape. */
#ifndef INKPOT_FIGURE_PARTS_CONGRUENCE_H
#define INKPOT_FIGURE_PARTS_CONGRUENCE_H

#include "renderer/geometry/placed_parts.h"

/*
 * A number for each part: from 0 in order of first appearance, and equal for instances of one shape
 * and for congruent copies. A mirror image has another, unless it is symmetric.
 */
uint32_t *parts_number_shapes(struct task *task, const struct placed_part *parts, uint32_t count);

#endif
