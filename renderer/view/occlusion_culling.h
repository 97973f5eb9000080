/* Finds the faces that others hide, by drawing the visible set from front to back on the CPU. */
#ifndef INKPOT_VIEW_OCCLUSION_CULLING_H
#define INKPOT_VIEW_OCCLUSION_CULLING_H

#include "renderer/view/visible_set.h"

/* Takes them out of the set's `sides`, and fills in its last fields; but only if it has enough of
 * them to repay that. */
void visible_set_cull_occluded(struct task *task, struct visible_set *visible);

#endif
