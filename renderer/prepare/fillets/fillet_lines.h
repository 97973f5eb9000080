/* Traces the lines along the middle of one shape's fillets. */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_LINES_H
#define INKPOT_PREPARE_FILLETS_FILLET_LINES_H

#include "renderer/prepare/fillets/fillet_corners.h"

/* Chains are numbered from 0. */
fillet_line_list fillet_lines_find(struct task *task, const struct mesh *mesh,
                                   float reference_pixel);

#endif
