/* Filling a model with the triangles of an exactly known surface. */
#ifndef INKPOT_GEOMETRY_SURFACE_H
#define INKPOT_GEOMETRY_SURFACE_H

#include "renderer/base/limits.h"
#include "renderer/base/math/point.h"
#include "renderer/geometry/model.h"

/*
 * Makes room in an empty model and marks it as exact and parametric. `pinched` of the triangles are
 * expected to be left out, and do not count against the limit.
 */
bool surface_reserve(struct model *model, uint64_t vertices, uint64_t triangles, uint64_t pinched,
                     const struct limits *limits, struct error *error);
void surface_add_vertex(struct model *model, struct point position, struct point normal, double u,
                        double v);
/* Leaves out a triangle that a pole pinches to a line. */
void surface_add_triangle(struct model *model, uint32_t a, uint32_t b, uint32_t c);

static inline struct point surface_position(const struct model *model, uint32_t vertex) {
    return point_load(model->positions + (size_t)3 * vertex);
}

/*
 * The angle by which normals may differ along an edge, for a tolerance given as a share of the
 * model's size. Shading needs them close, unless the tolerance is coarse enough to show facets.
 */
static inline double surface_largest_turn(double tolerance) {
    return fmin(fmax(4 * sqrt(tolerance), 10 * M_PI / 180), M_PI / 3);
}

#endif
