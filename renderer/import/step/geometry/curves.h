/* Reads STEP's curves. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_CURVES_H
#define INKPOT_IMPORT_STEP_GEOMETRY_CURVES_H

#include "renderer/import/step/geometry/reader.h"

/* A trimmed curve is a stretch of another, and may run against it. */
struct trimmed_curve {
    struct curve basis;
    double ends[2]; /* the parameters at its start and its end; infinite if it has none */
    bool reversed;
};

struct trimmed_curve read_curve(struct geometry_reader *reader, uint32_t entity);

#endif
