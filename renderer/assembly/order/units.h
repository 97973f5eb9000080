/* What moves as one into an assembly: a body, or a sub-assembly of them. */
#ifndef INKPOT_ASSEMBLY_ORDER_UNITS_H
#define INKPOT_ASSEMBLY_ORDER_UNITS_H

#include "renderer/assembly/order/ways.h"

struct unit {
    index_list bodies; /* rising */
    uint32_t lead;     /* the largest */
    uint32_t alike;    /* equal for units of the same items */
    uint32_t step;     /* that it must come in, or NO_INDEX if the planner may choose */
    const struct legs *given;
    struct way way; /* once it is in a sequence */
};

typedef LIST(struct unit) unit_list;

/* It keeps the list. */
struct unit unit_of_bodies(const struct product *product, index_list bodies);

/* A sub-assembly of the planner's own, which it may still take apart. */
static inline bool unit_is_proposal(const struct unit *unit) {
    return unit->bodies.count > 1 && unit->step == NO_INDEX;
}

/* Of a unit that is one body; else a part. */
static inline enum item_kind unit_kind(const struct product *product, const struct unit *unit) {
    return unit->bodies.count == 1 ? product->bodies[unit->lead].kind : ITEM_PART;
}

/*
 * Adds units that hold these bodies: the model's sub-assemblies that hold together, with their own
 * fasteners; hosts with what is set into them; and single bodies. With `must_split`, there are at
 * least two.
 */
void units_propose(const struct product *product, index_list bodies, bool must_split,
                   unit_list *units);

/* Whether fits and their own screws join them all. */
bool bodies_hold_together(const struct product *product, index_list bodies);

/* The one that the rest are best fitted to; or with a `rank` above 0, a runner-up, if there is one,
 * else NO_INDEX. */
uint32_t units_choose_base(const struct product *product, unit_list units, int rank);

/* By body: its unit, or NO_INDEX. */
uint32_t *units_index(const struct product *product, unit_list units);

/* The sub-assembly of the model that is the lowest to hold both; NO_INDEX for the whole. */
uint32_t nodes_meet(const struct part_table *table, uint32_t a, uint32_t b);

#endif
