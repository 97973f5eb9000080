/* Exporters cut cylinders and spheres in two. The pieces meet with equal normals and curvature. */
#ifndef INKPOT_IMPORT_BREP_CONTINUITY_H
#define INKPOT_IMPORT_BREP_CONTINUITY_H

#include "renderer/import/brep/edges.h"

/* Whether the surfaces of two faces continue each other across an edge that they share. */
bool faces_continue(struct task *task, const struct brep_face *a, const struct brep_face *b,
                    const struct brep_edge *edge);

#endif
