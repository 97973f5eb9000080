/* Finds intersections: once within each shape, and between instances only where they meet. */
#ifndef INKPOT_PREPARE_INTERSECTIONS_INTERSECT_H
#define INKPOT_PREPARE_INTERSECTIONS_INTERSECT_H

#include "renderer/prepare/intersections/intersections.h"

/* Of each instance with itself. */
struct intersections *mesh_intersect_shapes(struct task *task, const struct mesh *mesh);

/*
 * All of them, given some that are `known` on `source`: the mesh itself, or one that it is a pose
 * of. Those must cover each instance, and with `knows_pairs` each pair of instances too. Only
 * pairs that are not known, or whose relative pose has changed, are searched.
 */
struct intersections *mesh_intersect_instances(struct task *task, const struct mesh *mesh,
                                               const struct mesh *source,
                                               const struct intersections *known, bool knows_pairs);

#endif
