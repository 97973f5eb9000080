/* Private to prepare/. */
#ifndef INKPOT_PREPARE_FILLETS_FILLET_SMOOTHING_H
#define INKPOT_PREPARE_FILLETS_FILLET_SMOOTHING_H

#include "renderer/prepare/fillets/fillet_line.h"

/* Takes the wobble out of lines that follow each other. The ends of an open chain stay. */
void smooth_fillet_chain(struct task *task, const struct mesh *mesh, struct fillet_line *lines,
                         size_t count, bool closed);

#endif
