/* What every later stage may assume of a mesh. Builds with assertions check each one they make. */
#ifndef INKPOT_MESH_INVARIANTS_H
#define INKPOT_MESH_INVARIANTS_H

#include "renderer/mesh/mesh.h"

/* The first invariant that does not hold, in words; NULL if all do. */
const char *mesh_broken_invariant(const struct mesh *mesh);

#endif
