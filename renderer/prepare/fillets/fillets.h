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

/* `unit` is the picture's unit of detail (a pixel, at 800 pixels), in mesh units. */
struct fillets *mesh_find_fillets(struct task *task, const struct mesh *mesh, float unit);

#endif
