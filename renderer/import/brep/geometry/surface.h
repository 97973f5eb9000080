/* Surfaces, with the parameters that ISO 10303-42 gives them. The normal is ∂u × ∂v. */
#ifndef INKPOT_IMPORT_BREP_GEOMETRY_SURFACE_H
#define INKPOT_IMPORT_BREP_GEOMETRY_SURFACE_H

#include "renderer/import/brep/geometry/curve.h"

/* Those that are turned about the third axis have the angle as u, and a profile (radius, height).
 */
enum surface_kind {
    SURFACE_PLANE,
    SURFACE_CYLINDER,   /* (radius, v) */
    SURFACE_CONE,       /* (radius + v slope, v) */
    SURFACE_SPHERE,     /* (minor cos v, minor sin v) */
    SURFACE_TORUS,      /* (radius + minor cos v, minor sin v); the radius may be negative */
    SURFACE_REVOLUTION, /* the profile at v */
    SURFACE_EXTRUSION,  /* the profile at u, moved by v along the third axis */
    SURFACE_SPLINE,
};

struct surface {
    enum surface_kind kind;
    struct axes axes;
    double radius, minor, slope;
    const struct curve *profile;
    const struct spline *spline;
    const struct seed_grid *seeds; /* optional: see projection.h */
    double offset;                 /* by which it is moved along its normal */

    struct interval domain[2]; /* may be infinite */
    double period[2];          /* 0 in a direction in which it is not closed */
};

/* Sets the domain and the periods from the rest. */
void surface_find_domain(struct surface *surface);
/* Where a swept surface has no ends, cuts it off well beyond something of that place and size. */
void surface_bound_near(struct surface *surface, struct point middle, double size);

static inline bool surface_is_elementary(const struct surface *surface) {
    return surface->kind <= SURFACE_TORUS;
}

/* NULL in a direction in which it is no spline. */
const struct knots *surface_knots(const struct surface *surface, int axis);
/* Whether it is made of straight lines that run in that direction, whatever its profile. */
bool surface_is_straight(const struct surface *surface, int axis);

/* Without the offset, which moves no point's parameters. */
struct jet surface_at(const struct surface *surface, const double uv[2]);

/* A unit vector, or zero at a pole or an apex. */
struct point jet_normal(const struct jet *jet);

static inline struct point offset_position(const struct surface *surface, const struct jet *jet) {
    return surface->offset ? point_step(jet->at, jet_normal(jet), surface->offset) : jet->at;
}

#endif
