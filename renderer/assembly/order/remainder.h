/* What is left of an assembly as it is taken apart. */
#ifndef INKPOT_ASSEMBLY_ORDER_REMAINDER_H
#define INKPOT_ASSEMBLY_ORDER_REMAINDER_H

#include "renderer/assembly/order/units.h"

struct remainder {
    const struct product *product;
    unit_list units;
    uint32_t base;
    uint32_t *unit_of; /* by body */
    bool *present;     /* by body */
};

static inline bool remainder_has(const struct remainder *rest, uint32_t unit) {
    return rest->present[rest->units.items[unit].lead];
}

/* By unit: whether taking it away would leave another with no path of contacts to the base, or none
 * of those that bear. */
bool *remainder_find_supports(const struct remainder *rest);

/*
 * By unit: the one that carries it, or NO_INDEX. These are the firmest contacts that join them all,
 * a maximum spanning tree from the base.
 */
uint32_t *remainder_find_carriers(const struct remainder *rest);

/* Each asks for more than the last: that fits and joints hold it together, and that its way is not
 * awkward. */
enum group_quality { GROUP_IS_CONNECTED, GROUP_HOLDS, GROUP_IS_NATURAL };

/*
 * The fewest units of a step, or of none, that can leave together with what hangs on them, as one
 * with its way. It has no bodies if there are none.
 */
struct unit remainder_find_group(struct remainder *rest, uint32_t step, enum group_quality quality);

#endif
