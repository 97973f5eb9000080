/* A part table's bounds are from before model.explode. */
#ifndef INKPOT_FIGURE_PARTS_EXPLOSION_H
#define INKPOT_FIGURE_PARTS_EXPLOSION_H

#include "renderer/figure/parts/parts.h"

/* By part: how far that moves it. NULL if it moves none. */
struct point *part_table_explosion(struct task *task, const struct scene *scene,
                                   const struct part_table *table);

#endif
