/*
 * A constrained Delaunay triangulation of points on an integer grid, where orientation is exact.
 * Points go in by Lawson's flips (1977) and segments by Sloan's (1993).
 */
#ifndef INKPOT_POLYGON_DELAUNAY_H
#define INKPOT_POLYGON_DELAUNAY_H

#include "renderer/base/task.h"

/* Coordinates run from 0 to 2^GRID_BITS, so that products of differences fit 64 bits. */
enum { GRID_BITS = 27 };

struct delaunay_vertex {
    int32_t x, y;
    uint32_t edge; /* one that leaves it */
};

/* Half-edges e and e ^ 1 are twins. Each has its triangle on its left. */
struct half_edge {
    uint32_t origin, next; /* `next` is NO_INDEX outside the enclosing triangle */
    int32_t winding;       /* segments along it, less those against it; not 0 is a constraint */
};

struct delaunay_segment {
    uint32_t from, to;
    int32_t winding;
};

/* Vertices 0 to 2 and half-edge 0 belong to a triangle that encloses the grid. */
struct delaunay {
    struct task *task;
    struct delaunay_vertex *vertices;
    struct half_edge *edges;
    uint32_t vertex_count, edge_count, last_edge, walk_steps;
    LIST(uint32_t) suspects, crossed;
    LIST(struct delaunay_segment) pending;
};

void delaunay_init(struct delaunay *mesh, struct task *task, size_t most_points);
void delaunay_finish(struct delaunay *mesh);
/* Returns the vertex at that place, new or not. All points come before any segment. */
uint32_t delaunay_add_point(struct delaunay *mesh, int32_t x, int32_t y);
void delaunay_add_segment(struct delaunay *mesh, uint32_t from, uint32_t to);

#endif
