/* Reads B-spline curves and surfaces of every form, and polylines. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_SPLINES_H
#define INKPOT_IMPORT_STEP_GEOMETRY_SPLINES_H

#include "renderer/import/step/geometry/reader.h"

/* NULL if the entity is none, or is faulty. Each entity is read once. */
const struct spline *read_spline(struct geometry_reader *reader, uint32_t entity, bool is_surface);

#endif
