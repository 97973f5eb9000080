/* Each edge is divided once, and both of its faces take the same points. */
#ifndef INKPOT_IMPORT_BREP_EDGES_H
#define INKPOT_IMPORT_BREP_EDGES_H

#include "renderer/import/brep/brep.h"
#include "renderer/import/brep/geometry/spacing.h"

/* From an edge's first vertex to its second. */
struct edge_points {
    struct point *points;
    uint32_t count;
};

/* Sets the parameters at its vertices. It runs `forwards` along its curve, or against it. */
void edge_find_ends(struct task *task, struct brep_edge *edge, const struct point *vertices,
                    bool forwards);

/* `sides` are the surfaces of its faces, or NULL. Their normals must not turn too far either. */
struct edge_points edge_divide(struct task *task, const struct brep *brep,
                               const struct brep_edge *edge, const struct surface *const sides[2],
                               const struct segment_limits *limits);

static inline struct point edge_point(const struct edge_points *edge, bool reversed, uint32_t i) {
    return edge->points[reversed ? edge->count - 1 - i : i];
}

#endif
