/* Turns the camera.view "best" of a manual's steps into angles. */
#ifndef INKPOT_PIPELINE_MANUAL_BEST_STEPS_H
#define INKPOT_PIPELINE_MANUAL_BEST_STEPS_H

#include "renderer/manual/product.h"

/*
 * A copy of the product's step specs. Such a step gets the view that shows its own pieces best,
 * from above or below, however its neighbours are seen. `aspect` is a picture's width over its
 * height.
 */
const struct step_spec *steps_with_best_angles(struct task *task, const struct product *product,
                                               float aspect);

#endif
