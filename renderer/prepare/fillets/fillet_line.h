/* One straight piece of the line along a fillet. */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_LINE_H
#define INKPOT_PREPARE_FILLETS_FILLET_LINE_H

#include "renderer/mesh/mesh.h"

struct fillet_line {
    struct line3 line;
    struct vec3 flanks[2]; /* the normals on either side of the fillet */
    float width;           /* the mean of the whole fillet, so that all of it is drawn or none */
    float clearance;       /* how far the line may lie under the surface */
    uint32_t face, chain;
    /*
     * If not 0, this is no line but a crease's run-out: the face's side of this number, from 1.
     * `line` is what stays of that side, and the flanks are the normal where the crease ends.
     */
    uint16_t run_out;
    uint16_t is_convex; /* a hollow fillet has its silhouette inside the solid */
};

#endif
