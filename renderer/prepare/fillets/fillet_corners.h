/* Carries the ends of fillet lines through the blends at corners, to meet. Private to prepare/. */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_CORNERS_H
#define INKPOT_PREPARE_FILLETS_FILLET_CORNERS_H

#include "renderer/prepare/fillets/fillet_line.h"

typedef LIST(struct fillet_line) fillet_line_list;

struct fillet_end {
    struct vec3 at, heading;
    uint32_t line;
    bool met; /* it was carried on to another line */
};

/* `line_of_face` gives the line that crosses each face, or NO_INDEX. It reorders the ends. */
void join_fillet_ends(struct task *task, const struct mesh *mesh, const uint32_t *line_of_face,
                      struct fillet_end *ends, size_t count, fillet_line_list *lines);

#endif
