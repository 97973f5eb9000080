#ifndef INKPOT_PREPARE_DETAIL_CLEARANCE_H
#define INKPOT_PREPARE_DETAIL_CLEARANCE_H

#include "renderer/mesh/mesh.h"

/* For each face, a distance of up to `reach` within which there is no other shell, nor the far
 * side of a wall. */
float *mesh_clearances(struct task *task, const struct mesh *mesh, float reach);

#endif
