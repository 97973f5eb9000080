/* A B-rep to triangles and lines. The result is the same on any number of cores. */
#ifndef INKPOT_IMPORT_BREP_MESHER_H
#define INKPOT_IMPORT_BREP_MESHER_H

#include "renderer/import/brep/body_mesh.h"
#include "renderer/import/brep/brep.h"

struct body_mesh brep_mesh(struct task *task, const struct brep *brep,
                           struct brep_fineness fineness);

/* From a few points of each edge, and of each face that has no edges. */
struct bounds brep_rough_bounds(const struct brep *brep);

#endif
