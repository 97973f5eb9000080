/* Finds which faces lie on a fillet, by the cross-section through each. Private to prepare/. */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_SECTIONS_H
#define INKPOT_PREPARE_FILLETS_FILLET_SECTIONS_H

#include "renderer/prepare/fillets/fillet_probe.h"

struct fillet_sections {
    LIST(struct fillet_section) list;
    uint32_t *of_face; /* NO_INDEX off the fillets */
};

struct fillet_sections fillet_sections_find(struct task *task, const struct mesh *mesh,
                                            float reference_pixel);

#endif
