/* A part as the planner of an exploded view sees it: in a scene of radius 1 about the origin. */
#ifndef INKPOT_ASSEMBLY_PART_GEOMETRY_H
#define INKPOT_ASSEMBLY_PART_GEOMETRY_H

#include "renderer/base/math/vec.h"
#include "renderer/figure/parts/parts.h"

enum { CHUNK_TRIANGLES = 16, MAX_OWN_AXES = 3 };

struct part_geometry {
    uint32_t triangle_count;
    struct vec3 *corners;  /* three a triangle */
    struct bounds *chunks; /* of each CHUNK_TRIANGLES in turn */
    struct bounds bounds;
    double area, radius;
    struct point centre; /* on its axis, if it is round; else of its bounds */
    /* A round part, such as a screw, a nut or a gear, has one axis. Another has the normal of its
     * largest flat, and two across that. */
    bool round;
    int axis_count;
    struct point axes[MAX_OWN_AXES];
};

struct part_geometry part_geometry_create(struct task *task, const struct part_table *table,
                                          uint32_t part);
void part_geometry_finish(struct part_geometry *geometry);

static inline struct point part_geometry_corner(const struct part_geometry *geometry,
                                                size_t corner) {
    struct vec3 at = geometry->corners[corner];
    return (struct point){at.x, at.y, at.z};
}

/* False only if its surface is certainly outside a box that is moved by `offset`. */
bool part_geometry_may_enter(struct task *task, const struct part_geometry *geometry,
                             struct bounds box, struct point offset);
/* False only if, with `b` moved by `offset`, their surfaces are certainly apart. */
bool part_geometries_may_meet(struct task *task, const struct part_geometry *a,
                              const struct part_geometry *b, struct point offset);

#endif
