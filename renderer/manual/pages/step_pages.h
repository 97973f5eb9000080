/* Sets the steps on pages: each with its number, its box of pieces, its picture and its note. */
#ifndef INKPOT_MANUAL_PAGES_STEP_PAGES_H
#define INKPOT_MANUAL_PAGES_STEP_PAGES_H

#include "renderer/manual/typesetter.h"
#include "renderer/manual/view_choice.h"

/* The width over the height of most steps' pictures. */
float step_picture_aspect(const struct typesetter *setter);

/*
 * The steps have their rows and their text, and get their views and turns. `views` are by step.
 * Returns the room that is left on the last page, which may be empty.
 */
struct box2 set_steps(struct typesetter *setter, struct contents_step *steps,
                      const struct step_view *views);

#endif
