/* Finds the stretches of chains that stand for arcs of circles. */
#ifndef INKPOT_LINES_CHAINS_ARCS_H
#define INKPOT_LINES_CHAINS_ARCS_H

#include "renderer/lines/chains/chains.h"

/*
 * A CAD part's are its own circles. A mesh's are runs of like segments whose corners lie on one.
 * Each gets new points, evenly spaced on its circle, and their `radii`.
 */
void chains_find_arcs(struct task *task, struct chains *chains,
                      const struct trace_request *request);

#endif
