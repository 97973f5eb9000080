#ifndef INKPOT_LINES_HULL_H
#define INKPOT_LINES_HULL_H

#include "renderer/view/sight.h"

/* For the `hull` method: how far each vertex moves on screen to make an outline `width` pixels
 * wide. */
struct vec2 *hull_pushes(struct task *task, const struct sight *sight, float width);

#endif
