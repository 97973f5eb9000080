/*
 * Polygons with holes to triangles: a constrained Delaunay triangulation, filled by the non-zero
 * winding rule. It adds no points, and takes about n log n time.
 */
#ifndef INKPOT_POLYGON_TRIANGULATE_H
#define INKPOT_POLYGON_TRIANGULATE_H

#include "renderer/base/task.h"

struct polygon_point {
    double x, y;
};

struct polygon_edge {
    uint32_t from, to;
};

struct triangulation {
    uint32_t *corners; /* three point indices a triangle, counter-clockwise; the task's memory */
    size_t count;
};

/*
 * The edges, in any order, form closed contours, and a hole runs against its outline. Contours may
 * touch, repeat or double back. Where two edges cross, one is bent through an end of the other.
 * Points closer than 2^-27 of the polygon's size are one. A point that is not finite gives nothing.
 */
struct triangulation triangulate(struct task *task, const struct polygon_point *points,
                                 size_t point_count, const struct polygon_edge *edges,
                                 size_t edge_count);

#endif
