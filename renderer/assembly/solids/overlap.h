/*
 * How two solids meet, at rest and as one moves. An overlap's depth is the greatest distance from
 * the surface of one at which a probe of the other lies inside it.
 */
#ifndef INKPOT_ASSEMBLY_SOLIDS_OVERLAP_H
#define INKPOT_ASSEMBLY_SOLIDS_OVERLAP_H

#include "renderer/assembly/solids/solid.h"

struct touch {
    struct point at, normal;
    double area;
    double gap; /* along the normal; 0 if it is inside the other */
};

/* Of one surface against another. */
struct touches {
    LIST(struct touch) each;
    double depth;
    double shared_area; /* behind which both are solid */
};

/* Adds the probes of `own` that face `other` within `reach`, or are inside it. */
void touches_add(struct task *task, struct touches *touches, const struct solid *own,
                 const struct solid *other, double reach);

/* The depth of overlap that the two meshes' facets may cause. */
double solids_tolerance(const struct solid *a, const struct solid *b);

/* From where a solid is seated plus `start`, for `length` along a unit direction. */
struct sweep {
    struct point start, direction;
    double length;
    double allowance; /* the depth of overlap that does not stop it */
    bool finds_first; /* otherwise any stop will do */
};

/* How far it goes before it is stopped, or INFINITY. Adds the rays that it cast to `rays`. */
double solid_sweep(const struct solid *moving, const struct solid *fixed, struct sweep sweep,
                   uint64_t *rays);

#endif
