/* A scene with parts moved or left out. */
#ifndef INKPOT_FIGURE_PARTS_ARRANGE_H
#define INKPOT_FIGURE_PARTS_ARRANGE_H

#include "renderer/figure/parts/parts.h"

/*
 * `offsets`, in scene coordinates, and `present` have an entry for each part; either may be NULL.
 * Parts and materials keep their numbers, so `scene` may be the table's or a section of it. The
 * result is the task's memory and borrows from `scene`.
 */
struct scene scene_arrange(struct task *task, const struct scene *scene,
                           const struct part_table *table, const struct point *offsets,
                           const bool *present);

#endif
