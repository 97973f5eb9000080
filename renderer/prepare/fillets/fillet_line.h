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
};

#endif
