/* A part as the planner of an exploded view sees it: in a scene of radius 1 about the origin. */
#ifndef INKPOT_ASSEMBLY_PART_FORM_H
#define INKPOT_ASSEMBLY_PART_FORM_H

#include "renderer/base/math/vec.h"
#include "renderer/figure/parts/parts.h"

enum { CHUNK_TRIANGLES = 16, MAX_SHAPE_AXES = 3 };

struct shape {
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
    struct point axes[MAX_SHAPE_AXES];
};

struct shape shape_create(struct task *task, const struct part_table *table, uint32_t part);
void shape_finish(struct shape *shape);

static inline struct point shape_corner(const struct shape *shape, size_t corner) {
    struct vec3 at = shape->corners[corner];
    return (struct point){at.x, at.y, at.z};
}

/* False only if its surface is certainly outside a box that is moved by `offset`. */
bool shape_may_enter(struct task *task, const struct shape *shape, struct bounds box,
                     struct point offset);
/* False only if, with `b` moved by `offset`, their surfaces are certainly apart. */
bool shapes_may_meet(struct task *task, const struct shape *a, const struct shape *b,
                     struct point offset);

#endif
