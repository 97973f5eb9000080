/* Cubic Bézier curves and patches. */
#ifndef INKPOT_GEOMETRY_BEZIER_H
#define INKPOT_GEOMETRY_BEZIER_H

#include "renderer/base/math/point.h"
#include "renderer/geometry/model.h"

struct cubic {
    struct point points[4];
};

struct bicubic {
    struct cubic rows[4]; /* each runs along u */
};

/* A point of a patch, with the first and second derivatives there. */
struct surface_point {
    struct point position, du, dv, duu, duv, dvv;
};

struct point cubic_point(const struct cubic *curve, double t);

/* The same surface, moved by -origin. A bilinear patch is raised to degree three. */
struct bicubic bicubic_from_patch(const struct patch *patch, struct point origin);
struct surface_point bicubic_evaluate(const struct bicubic *patch, double u, double v);

/*
 * The unit normal at `at`, the patch's point for (u, v). Where the derivatives vanish or are
 * parallel it is the limit from inside the patch; zero if the patch has no area there.
 */
struct point bicubic_normal(const struct bicubic *patch, const struct surface_point *at, double u,
                            double v);

#endif
