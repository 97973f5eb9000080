/* Rational B-splines, by the Cox-de Boor recurrence. */
#ifndef INKPOT_IMPORT_BREP_GEOMETRY_SPLINE_H
#define INKPOT_IMPORT_BREP_GEOMETRY_SPLINE_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"

enum { MAX_DEGREE = 25 };

/* A point, with its derivatives by u and v. A curve has only the first. */
struct jet {
    struct point at, along[2];
};

struct interval {
    double low, high;
};

/* Its count + degree + 1 values never fall, and values[degree] < values[count]. */
struct knots {
    uint32_t degree, count; /* of control points */
    double *values;
};

struct control_point {
    struct point weighted;
    double weight;
};

/* A curve is a surface whose second knots have degree 0 and one control point. */
struct spline {
    struct knots knots[2];
    struct control_point *points; /* v varies fastest */
};

static inline struct interval knots_domain(const struct knots *knots) {
    return (struct interval){knots->values[knots->degree], knots->values[knots->count]};
}

/* Past its domain, the end pieces go on. */
struct jet spline_at(const struct spline *spline, double u, double v);

/* Whether its two ends in that direction meet. */
bool spline_is_closed(const struct spline *spline, int axis);

/* The value in [low, low + period) that is whole periods from `t`; `t` if the period is 0. */
static inline double wrap_parameter(double t, double low, double period) {
    return period > 0 ? t - period * floor((t - low) / period) : t;
}

#endif
