/* A face's boundary in its surface's parameters. */
#ifndef INKPOT_IMPORT_BREP_OUTLINE_H
#define INKPOT_IMPORT_BREP_OUTLINE_H

#include "renderer/import/brep/edges.h"

/* A point that stands in two places here, on a seam or at a pole, has the same bits in `at`. */
struct outline_point {
    double uv[2];
    struct point at;
};

/* Its face is on its left. */
struct outline_loop {
    LIST(struct outline_point) points;
    double advance[2]; /* from its first point to that point's return: whole periods */
    bool *is_reversed; /* optional: where to note that it now runs against the B-rep's loop */
};

struct outline {
    struct task *task;
    struct surface surface;       /* the face's own, with parameters that suit the face */
    bool reversed;                /* the face is against that surface's normal */
    bool has_seam;                /* an edge that it uses twice */
    struct segment_limits limits; /* within the face */
    LIST(struct outline_loop) loops;
    double size;     /* of the face's bounds */
    double distance; /* of the furthest point from the surface */
};

/* Adds the face's loops. `edges` are all of the body's. `are_reversed` is by the body's loop. */
void outline_project(struct outline *outline, const struct brep *brep, const struct brep_face *face,
                     const struct edge_points *edges, bool *are_reversed);

void loop_reverse(struct outline_loop *loop);

static inline bool points_coincide(struct point a, struct point b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

#endif
