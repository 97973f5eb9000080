/* The lines along the middle of a mesh's fillets. */
#ifndef INKPOT_PREPARE_FILLETS_H
#define INKPOT_PREPARE_FILLETS_H

#include "renderer/prepare/mesh.h"

struct fillet_line {
    struct line3 line;
    struct vec3 flanks[2]; /* the normals on either side of the fillet */
    float width;           /* the mean of the whole fillet, so that all of it is drawn or none */
    float clearance;       /* how far the line may lie under the surface */
    uint32_t face, chain;
};

/* One allocation from malloc. */
struct fillets {
    size_t count;
    struct fillet_line lines[];
};

/* `unit` is the picture's unit of detail (a pixel, at 800 pixels), in mesh units. */
struct fillets *mesh_find_fillets(struct task *task, const struct mesh *mesh, float unit);

#endif
