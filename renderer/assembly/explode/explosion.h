/* How far each part of an exploded view goes: clear of the others, in sight, and no further. */
#ifndef INKPOT_ASSEMBLY_EXPLODE_EXPLOSION_H
#define INKPOT_ASSEMBLY_EXPLODE_EXPLOSION_H

#include "renderer/assembly/plan.h"

/* How one part moves relative to its parent, the part that it is fitted to. */
struct part_motion {
    uint32_t parent;        /* its motion is added to this one; or NO_INDEX */
    uint32_t seat_part;     /* on which its trail ends, such as the last plate that a bolt passes */
    struct point shift;     /* from its parent; zero if it moves only with that */
    struct point bend;      /* the first of two legs; else zero */
    struct point tip, seat; /* its trail's ends, before it and `seat_part` move */
};

/* One block from malloc, of `bytes`, that points to nothing. */
struct explosion {
    size_t bytes;
    uint32_t part_count;
    struct part_motion parts[];
};

/* `table`, `items` and `options` are those that the plan was made from. */
struct explosion *explosion_create(struct task *task, const struct part_table *table,
                                   const struct item_table *items,
                                   const struct plan_options *options,
                                   const struct assembly_plan *plan, struct point to_viewer);

#endif
