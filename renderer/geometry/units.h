/* How long one model unit is. */
#ifndef INKPOT_GEOMETRY_UNITS_H
#define INKPOT_GEOMETRY_UNITS_H

#include "renderer/base/enums.h"
#include "renderer/geometry/model.h"

/* Millimetres in one model unit: the job's `unit`, else the file's, else 1. `model` may be NULL. */
double model_unit_millimetres(const struct model *model, enum length_unit unit);

/* The unit of that many millimetres; UNIT_AUTO if it has no name, as a micron has not. */
enum length_unit unit_of_length(double millimetres);
const char *unit_name(enum length_unit unit);

#endif
