/* Finds the faces that others hide, by drawing the visible set from front to back on the CPU. */
#ifndef INKPOT_VIEW_VISIBLE_OCCLUSION_CULLING_H
#define INKPOT_VIEW_VISIBLE_OCCLUSION_CULLING_H

#include "renderer/view/visible/visible_set.h"

/* Removes them from the set's `sides`, and fills in `depths`, `occluded` and `at_pixel_centres`. It
 * does nothing to a set that is too small or too plain to repay the work. */
void visible_set_cull_occluded(struct task *task, struct visible_set *visible);

#endif
