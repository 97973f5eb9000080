/*
 * Chooses the direction from which each step is seen, for the whole sequence at once (after
 * Agrawala and others, "Designing effective step-by-step assembly instructions", 2003).
 */
#ifndef INKPOT_MANUAL_VIEW_CHOICE_H
#define INKPOT_MANUAL_VIEW_CHOICE_H

#include "renderer/manual/product.h"

/* One for each step, as camera_along gives. `aspect` is a picture's width over its height. */
struct camera *choose_step_views(struct task *task, const struct product *product, float aspect);

#endif
