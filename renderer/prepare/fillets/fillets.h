/* The lines along the middle of a mesh's fillets. */
#ifndef INKPOT_PREPARE_FILLETS_FILLETS_H
#define INKPOT_PREPARE_FILLETS_FILLETS_H

#include "renderer/prepare/fillets/fillet_line.h"

/* One allocation from malloc. */
struct fillets {
    size_t count;
    struct fillet_line lines[];
};

static inline size_t fillets_size(const struct fillets *found) {
    return sizeof *found + found->count * sizeof *found->lines;
}

/* Each shape is searched once. `reference_pixel` is a pixel of an 800-pixel picture, in mesh units.
 */
struct fillets *mesh_find_fillets(struct task *task, const struct mesh *mesh,
                                  float reference_pixel);

/* The same lines on a pose of the mesh that they were found on. */
struct fillets *fillets_follow(struct task *task, const struct mesh *mesh,
                               const struct mesh *source, const struct fillets *known);

#endif
