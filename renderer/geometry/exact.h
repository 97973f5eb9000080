/*
 * What a CAD model's triangles stand for: its quadrics and tori, and its circular edges. Planes and
 * straight edges are not listed, as the triangles have them exactly; nor are free-form ones.
 */
#ifndef INKPOT_GEOMETRY_EXACT_H
#define INKPOT_GEOMETRY_EXACT_H

#include <stdint.h>

#include "renderer/base/math/affine.h"

enum exact_kind {
    EXACT_BODY, /* says only that the list is whole: any other polygon of this part is meant as one
                 */
    EXACT_CIRCLE,
    EXACT_CYLINDER,
    EXACT_CONE,
    EXACT_SPHERE,
    EXACT_TORUS,
    EXACT_KIND_COUNT
};

struct exact_shape {
    uint32_t kind, part;       /* the second only in a model */
    uint32_t surface, unused;  /* as in vertex_faces; 0 for a curve */
    struct point origin, axis; /* the axis is a unit vector */
    double radius;             /* from the axis, at the origin; 0 for a sphere */
    double minor;              /* a sphere's radius, or that of a torus's tube */
    double slope;              /* by which a cone's radius grows along the axis */
    double deviation;          /* how far its facets may lie from it */
};

/* False if the map does not keep circles round. */
bool exact_shape_map(struct exact_shape *shape, const struct affine *map);

bool exact_shape_is_valid(const struct exact_shape *shape);

struct exact_circle {
    struct point centre, axis;
    double radius;
};

/* The circles in which a surface meets a plane, whose normal is a unit vector. Returns how many. */
int exact_shape_cut(const struct exact_shape *shape, struct point on_plane, struct point normal,
                    struct exact_circle circles[2]);

#endif
