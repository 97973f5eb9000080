/*
 * Chooses the direction from which each step is seen, for the whole sequence at once (after
 * Agrawala and others, "Designing effective step-by-step assembly instructions", 2003).
 */
#ifndef INKPOT_MANUAL_VIEW_CHOICE_H
#define INKPOT_MANUAL_VIEW_CHOICE_H

#include "renderer/manual/product.h"

/* The cameras are as camera_along gives. */
struct step_view {
    struct camera along;
    uint32_t hidden_move; /* of the step's: one whose seat shows only from elsewhere; or NO_INDEX */
    struct camera second; /* from there */
    uint32_t plainest_move; /* the one that shows most once it is seated; NO_INDEX if none shows */
};

/* One for each step. `aspect` is a picture's width over its height. */
struct step_view *choose_step_views(struct task *task, const struct product *product, float aspect);

#endif
