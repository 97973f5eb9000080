/* Reads AP242's tessellated solids, shells and faces, which are triangles already. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_TESSELLATED_H
#define INKPOT_IMPORT_STEP_GEOMETRY_TESSELLATED_H

#include "renderer/import/brep/body_mesh.h"
#include "renderer/import/step/geometry/reader.h"

bool step_is_tessellated(const struct step_file *file, uint32_t entity);

/* A face that cannot be read is left out, and counted. */
struct body_mesh step_read_tessellated(struct task *task, const struct step_file *file,
                                       uint32_t entity, struct step_units units);

#endif
