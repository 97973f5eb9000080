/* A body as its boundary: faces on surfaces, bounded by loops of edges on curves. */
#ifndef INKPOT_IMPORT_BREP_BREP_H
#define INKPOT_IMPORT_BREP_BREP_H

#include "renderer/import/brep/geometry/surface.h"

/* Even 0 may not be added to the null pointer of an empty list. */
#define LIST_END(list) ((list).items ? (list).items + (list).count : NULL)

struct brep_edge {
    struct curve curve;
    uint32_t vertices[2];
    double ends[2]; /* the curve's parameters there, in either order */
    bool is_wire;   /* it bounds no face, and is drawn as a line */
};

struct edge_use {
    uint32_t edge;
    bool reversed;
};

/* Seen from outside, its face is on its left. */
struct brep_loop {
    uint32_t first_use, use_count;
};

/* With no loops, it is the whole of its surface. */
struct brep_face {
    struct surface surface;
    bool reversed; /* it faces against the surface's normal */
    uint32_t first_loop, loop_count;
    uint32_t source; /* the reader's own number for it */
};

enum shell_kind { SHELL_OPEN, SHELL_OUTER, SHELL_VOID };

struct brep_shell {
    enum shell_kind kind;
    uint32_t first_face, face_count;
    uint32_t source;
};

struct brep {
    LIST(struct point) vertices;
    LIST(struct brep_edge) edges;
    LIST(struct edge_use) uses;
    LIST(struct brep_loop) loops;
    LIST(struct brep_face) faces;
    LIST(struct brep_shell) shells;
    uint32_t faces_faulty, faces_unknown; /* left out by the reader */
};

/* The uses of all of a face's loops are neighbours. */
static inline struct brep_loop brep_face_uses(const struct brep *brep,
                                              const struct brep_face *face) {
    if (!face->loop_count)
        return (struct brep_loop){0};
    const struct brep_loop *first = &brep->loops.items[face->first_loop],
                           *last = first + face->loop_count - 1;
    return (struct brep_loop){first->first_use,
                              last->first_use + last->use_count - first->first_use};
}

#endif
