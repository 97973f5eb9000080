/* Turns a sequence's units into a plan's moves: how far back each waits, and where its arrow ends.
 */
#ifndef INKPOT_ASSEMBLY_MOVES_H
#define INKPOT_ASSEMBLY_MOVES_H

#include "renderer/assembly/order/units.h"
#include "renderer/assembly/plan.h"

/* One copy of an assembly, as it is built. The arrays are by body, and start as zero. */
struct bench {
    const struct product *product;
    bool *present;
    struct point *offsets; /* of the step in hand */
    struct bounds bounds;
};

/* Sets the legs, offset, tip, seat, host and blocker of one step's moves, and adds their units. */
void moves_measure(struct bench *bench, const struct unit *units, size_t count,
                   struct plan_move *moves);

#endif
