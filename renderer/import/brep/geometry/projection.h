/* The parameters of the nearest point on a curve or a surface. */
#ifndef INKPOT_IMPORT_BREP_GEOMETRY_PROJECTION_H
#define INKPOT_IMPORT_BREP_GEOMETRY_PROJECTION_H

#include "renderer/import/brep/geometry/spacing.h"

double curve_project(struct task *task, const struct curve *curve, struct point point);

/* In closed form. A periodic parameter is from −π to π. */
void elementary_project(const struct surface *surface, struct point point, double uv[2]);

struct projection {
    double uv[2];
    struct jet jet;
    double distance; /* to the surface with its offset */
};

/* Points all over a surface, whose domain must be finite, from which to start searches. */
struct seed_grid {
    struct spacing samples[2];
    struct point *points;
};

struct seed_grid seed_grid_create(struct task *task, const struct surface *surface);

/* For a run of points that lie near each other. Its memory is the task's. */
struct projector {
    struct task *task;
    const struct surface *surface; /* unless it is elementary, its domain must be finite */
    struct seed_grid own;          /* once it is needed, if the surface has none */
};

void projector_finish(struct projector *projector);

/* `near` is the last point's projection, or NULL. */
struct projection surface_project(struct projector *projector, struct point point,
                                  const struct projection *near);

#endif
