/* A part's triangles as solid bodies: welded, wound outwards, and each with its cavities. */
#ifndef INKPOT_FIGURE_SECTION_BODIES_H
#define INKPOT_FIGURE_SECTION_BODIES_H

#include "renderer/figure/section/body.h"

/* Positions nearer than `tolerance` are welded. An open body keeps the file's winding. */
struct part_bodies bodies_find(struct task *task, const struct model *model,
                               const struct scene_part *part, double tolerance);
void bodies_finish(struct part_bodies *found);

#endif
