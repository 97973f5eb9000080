/* Cutaways: a mesh with a half-space or a corner taken out, and its cut faces capped. */
#ifndef INKPOT_FIGURE_SECTION_SECTION_H
#define INKPOT_FIGURE_SECTION_SECTION_H

#include "renderer/figure/section/section_planes.h"
#include "renderer/mesh/mesh.h"

/*
 * A draft in the same space, with its own warnings. An instance that a plane passes through becomes
 * a new shape. `table` gives the parts' paths, and their bounds before any model.explode.
 */
struct mesh section_cut(struct task *task, const struct scene *scene, const struct mesh *mesh,
                        const struct part_table *table, const struct cuts *cuts);

#endif
