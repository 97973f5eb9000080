/* How finely a range of parameters must be divided, from samples along it. */
#ifndef INKPOT_IMPORT_BREP_GEOMETRY_SPACING_H
#define INKPOT_IMPORT_BREP_GEOMETRY_SPACING_H

#include "renderer/import/brep/geometry/surface.h"

/* The most that one segment may stray from the curve, and turn. */
struct segment_limits {
    double deflection, turn;
};

/* At each sample, how many segments are needed since the first: a real number, which never falls.
 */
struct spacing {
    uint32_t count;
    double *parameters, *segments;
};

/* Samples close enough that little happens between two, with no segments yet. */
struct spacing spacing_sample_curve(struct task *task, const struct curve *curve,
                                    struct interval range);
struct spacing spacing_sample_surface(struct task *task, const struct surface *surface, int axis,
                                      struct interval range);
/* Evenly, with `count` steps. */
struct spacing spacing_sample_evenly(struct task *task, struct interval range, uint32_t count);
void spacing_finish(struct spacing *spacing);

/* Between unit vectors; 0 if either is zero. */
double angle_between(struct point a, struct point b);

/* For a stretch of that length which turns so far. An arc sags by length × turn / 8. */
static inline double segments_for(const struct segment_limits *limits, double length, double turn) {
    return fmax(turn / limits->turn, sqrt(length * turn / (8 * limits->deflection)));
}

static inline double spacing_total(const struct spacing *spacing) {
    return spacing->segments[spacing->count - 1];
}

/* A whole number, at least 1, that rounding errors do not raise. */
static inline double whole_segments(double segments) {
    return fmax(ceil(segments - 1e-4), 1);
}

/* Each is the other's inverse. */
double spacing_segments_at(const struct spacing *spacing, double parameter);
double spacing_parameter_at(const struct spacing *spacing, double segments);

#endif
