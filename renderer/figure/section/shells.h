/* Welds a part's triangles, and sorts them into connected shells that are each wound one way. */
#ifndef INKPOT_FIGURE_SECTION_SHELLS_H
#define INKPOT_FIGURE_SECTION_SHELLS_H

#include "renderer/figure/section/body.h"

/* One body for each shell, with its faces and `closed` set. It may be wound inwards. */
struct part_bodies shells_find(struct task *task, const struct model *model,
                               const struct scene_part *part, double tolerance);

#endif
