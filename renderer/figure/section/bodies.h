/* An instance's shells as solid bodies, each with its cavities. */
#ifndef INKPOT_FIGURE_SECTION_BODIES_H
#define INKPOT_FIGURE_SECTION_BODIES_H

#include "renderer/figure/section/body.h"
#include "renderer/mesh/mesh.h"

/* A shell is closed if its openings come to less than `closed_share` of its area. */
struct instance_bodies bodies_find(struct task *task, const struct mesh *mesh,
                                   const struct instance *instance, double closed_share);
void bodies_finish(struct instance_bodies *found);

#endif
