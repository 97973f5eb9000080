/* Draws a step's pieces further back where, from its camera, they would cover their own arrows. */
#ifndef INKPOT_MANUAL_BACK_OFF_H
#define INKPOT_MANUAL_BACK_OFF_H

#include "renderer/manual/product.h"

/* The step's moves, with their offsets lengthened. `along` is as camera_along gives. */
const struct plan_move *back_off_for_view(struct task *task, const struct product *product,
                                          const struct plan_step *step, const struct camera *along);

#endif
