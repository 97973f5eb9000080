#ifndef INKPOT_LINES_HULL_H
#define INKPOT_LINES_HULL_H

#include "renderer/view/visible/visible_set.h"

/* For the `hull` method: how far each vertex moves on screen to make an outline `width` pixels
 * wide. */
struct vec2 *hull_offsets(struct task *task, const struct visible_set *visible, float width);

#endif
