/* The `parts` pass: each part in a flat colour of its own. */
#ifndef INKPOT_VIEW_VISIBLE_PART_COLORS_H
#define INKPOT_VIEW_VISIBLE_PART_COLORS_H

#include "renderer/view/visible/visible_set.h"

/* Draws a tile, given in samples, into `pixels`, whose rows are `row_length` pixels apart. There
 * are `samples` across a pixel of the picture. */
void part_colors_draw(struct task *task, const struct visible_set *visible, struct rect tile,
                      int samples, struct color background, uint8_t *pixels, int row_length);

#endif
