/* Reads a solid, a sheet or a set of curves as a B-rep. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_TOPOLOGY_H
#define INKPOT_IMPORT_STEP_GEOMETRY_TOPOLOGY_H

#include "renderer/import/brep/brep.h"
#include "renderer/import/step/geometry/reader.h"

/* A face that cannot be read is left out, and counted. */
struct brep step_read_brep(struct task *task, const struct step_file *file, uint32_t entity,
                           struct step_units units);

#endif
