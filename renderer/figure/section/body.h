/* The welded triangle meshes that sections cut. */
#ifndef INKPOT_FIGURE_SECTION_BODY_H
#define INKPOT_FIGURE_SECTION_BODY_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"

enum { NOT_A_CAP = -1 };

struct body_face {
    uint32_t points[3];   /* welded positions */
    uint32_t vertices[3]; /* the instance's, for their attributes */
    uint32_t group;       /* by rank */
    int8_t cap;           /* the plane that it lies on, or NOT_A_CAP */
    bool kept;            /* a plane has spared it */
};

typedef LIST(struct point) point_list;

struct body {
    LIST(struct body_face) faces;
    bool closed;
    uint32_t group, vertex; /* of the surface that stands for it on a cut face */
};

/* In mesh space. No two bodies share a point. */
struct instance_bodies {
    point_list points;
    LIST(struct body) bodies;
};

static inline void body_face_corners(const point_list *points, const struct body_face *face,
                                     struct point corners[3]) {
    for (int i = 0; i < 3; i++)
        corners[i] = points->items[face->points[i]];
}

static inline void body_face_reverse(struct body_face *face) {
    const struct body_face old = *face;
    for (int i = 1; i < 3; i++) {
        face->points[i] = old.points[3 - i];
        face->vertices[i] = old.vertices[3 - i];
    }
}

#endif
