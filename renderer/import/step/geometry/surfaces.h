/* Reads STEP's surfaces. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_SURFACES_H
#define INKPOT_IMPORT_STEP_GEOMETRY_SURFACES_H

#include "renderer/import/brep/geometry/surface.h"
#include "renderer/import/step/geometry/reader.h"

/* Turns `*reversed` if the entity faces against the surface that is returned. */
struct surface read_surface(struct geometry_reader *reader, uint32_t entity, bool *reversed);

#endif
