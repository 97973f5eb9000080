/*
 * The points that a face is triangulated with. They are laid out in a plane whose unit, each way,
 * is one segment of the length that the surface needs there. So Delaunay's triangles are long where
 * the surface is straight, and inner points are simply those with whole coordinates.
 */
#ifndef INKPOT_IMPORT_BREP_FACE_GRID_H
#define INKPOT_IMPORT_BREP_FACE_GRID_H

#include "renderer/import/brep/outline.h"
#include "renderer/polygon/triangulate.h"

/* The outline's points come first, and edge i leaves point i. */
struct face_points {
    LIST(struct outline_point) points;
    LIST(struct polygon_point) flat;
    LIST(struct polygon_edge) edges;
};

/* The outline must be closed. */
struct face_points face_points_lay_out(const struct outline *outline);

#endif
