/* Reads STEP's points and placements, and notes what stood in the way. */
#ifndef INKPOT_IMPORT_STEP_GEOMETRY_READER_H
#define INKPOT_IMPORT_STEP_GEOMETRY_READER_H

#include "renderer/base/pair_map.h"
#include "renderer/import/brep/geometry/curve.h"
#include "renderer/import/step/text/part21.h"

/* Of a representation's context. */
struct step_units {
    double length, angle; /* in millimetres and radians */
};

/* A later one outweighs an earlier one. */
enum read_outcome { READ_WELL, READ_UNKNOWN, READ_FAULTY };

/* What it gives is to be used only if the outcome is still READ_WELL. */
struct geometry_reader {
    struct task *task;
    const struct step_file *file;
    struct step_units units;
    enum read_outcome outcome;
    int depth; /* of entities that are defined by others of their kind */
    struct pair_map spline_numbers, seed_numbers; /* by entity */
    LIST(const struct spline *) splines;
    LIST(const struct seed_grid *) seeds;
};

enum { DEEPEST_GEOMETRY = 8 };

/* Returns the condition. */
static inline bool reader_require(struct geometry_reader *reader, bool condition) {
    reader->outcome = condition ? reader->outcome : READ_FAULTY;
    return condition;
}

/* For an entity that is missing, or of a type that is not read. */
void reader_refuse(struct geometry_reader *reader, uint32_t entity);

/* A list of two or three numbers, as they stand. */
struct point read_triple(struct geometry_reader *reader, struct step_value list);
double read_length(struct geometry_reader *reader, struct step_value number);
/* Each takes a reference. */
struct point read_point(struct geometry_reader *reader, struct step_value point);
struct point read_vector(struct geometry_reader *reader, struct step_value vector);
/* An AXIS2_PLACEMENT_3D or an AXIS1_PLACEMENT. */
struct axes read_axes(struct geometry_reader *reader, struct step_value placement);

#endif
