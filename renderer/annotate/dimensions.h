/* The overall length, width and height, along edges of the bounding box. */
#ifndef INKPOT_ANNOTATE_DIMENSIONS_H
#define INKPOT_ANNOTATE_DIMENSIONS_H

#include "renderer/annotate/annotations.h"
#include "renderer/view/visible/visible_set.h"

/* What they need on each side of the box. */
float dimensions_room(const struct lettering *lettering);

/* Returns `box`, grown to hold what it drew. */
struct box2 dimensions_draw(struct task *task, const struct overall_size *size,
                            const struct lettering *lettering, const struct visible_set *visible,
                            struct box2 box, struct drawing *drawing);

#endif
