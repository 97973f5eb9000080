/*
 * Where two fillets meet in a mitre, their crease fades out at the flank, past the lines that stand
 * for them. Drawn whole it would be a spur.
 */
#ifndef INKPOT_PREPARE_FILLETS_RUN_OUTS_H
#define INKPOT_PREPARE_FILLETS_RUN_OUTS_H

#include "renderer/prepare/fillets/fillet_corners.h"

/* Where a fillet's line ends on a crease. */
struct crease_stop {
    struct fillet_line fillet;
    uint32_t edge;
    struct vec3 at;
};

/* Adds the sides from each dead end of a crease back to the nearest stop, if that is near. */
void add_run_outs(struct task *task, const struct mesh *mesh, const struct crease_stop *stops,
                  size_t count, fillet_line_list *lines);

#endif
