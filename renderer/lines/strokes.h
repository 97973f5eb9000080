/* Chains to the strokes of a drawing. */
#ifndef INKPOT_LINES_STROKES_H
#define INKPOT_LINES_STROKES_H

#include "renderer/lines/chains/chains.h"

/* Gives chains their width, taper, wobble and dashes. */
void strokes_add_chains(struct task *task, struct strokes *strokes, const struct chains *chains,
                        const struct ink *ink);

#endif
