/* A copy of a mesh whose machined shells have fewer faces, and look the same at a given size. */
#ifndef INKPOT_PREPARE_DETAIL_DECIMATE_H
#define INKPOT_PREPARE_DETAIL_DECIMATE_H

#include "renderer/prepare/intersections/intersections.h"

/* Surfaces and edges move by about `error` at most. Creases, regions and normals are kept. */
struct mesh *mesh_decimate(struct task *task, const struct mesh *mesh,
                           const struct intersections *intersections, float error);

#endif
