/* Curves in space, with the parameters that ISO 10303-42 gives them. Angles are radians. */
#ifndef INKPOT_IMPORT_BREP_GEOMETRY_CURVE_H
#define INKPOT_IMPORT_BREP_GEOMETRY_CURVE_H

#include "renderer/import/brep/geometry/spline.h"

struct axes {
    struct point origin;
    struct basis basis;
};

static inline struct point axes_direction(const struct axes *axes, double x, double y, double z) {
    return point_step(point_step(point_scale(axes->basis.u, x), axes->basis.v, y), axes->basis.w,
                      z);
}

static inline struct point axes_coordinates(const struct axes *axes, struct point point) {
    return basis_coordinates(&axes->basis, point_sub(point, axes->origin));
}

enum curve_kind {
    CURVE_LINE,      /* (a t, 0) */
    CURVE_ELLIPSE,   /* (a cos t, b sin t) */
    CURVE_HYPERBOLA, /* (a cosh t, b sinh t) */
    CURVE_PARABOLA,  /* (a t², 2 a t) */
    CURVE_SPLINE,
};

struct curve {
    enum curve_kind kind;
    struct axes axes;
    double a, b;
    const struct spline *spline;
    struct interval domain; /* infinite for a curve that has no ends */
    double period;          /* 0 unless it is closed */
};

struct curve curve_through(struct point from, struct point to);
struct curve curve_of_spline(const struct spline *spline);

struct jet curve_at(const struct curve *curve, double t);

/* On a closed curve, the first return to `end` on the way from `start`: once round if they are one.
 */
double curve_end_after(const struct curve *curve, double start, double end, bool forwards);

#endif
