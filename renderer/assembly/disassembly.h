/*
 * The order in which an assembly comes apart, after Li, Agrawala, Curless and Salesin, "Automated
 * generation of interactive 3D exploded view diagrams" (2008).
 */
#ifndef INKPOT_ASSEMBLY_DISASSEMBLY_H
#define INKPOT_ASSEMBLY_DISASSEMBLY_H

#include "renderer/assembly/part_groups.h"

struct removal {
    struct part_group group;
    struct heading heading;
    uint32_t batch;          /* shared by identical groups that come off together */
    uint32_t step;           /* of the instructions; set only in their sequence */
    struct sequence *inner;  /* how the group itself comes apart; NULL if it does not */
    bool buildable_in_place; /* its pieces could also be fitted one by one, where it stands */
};

struct sequence {
    struct part_group base;
    LIST(struct removal) removals; /* in the order of assembly: the last comes off first */
};

struct disassembly {
    struct sequence *sequence;           /* NULL if the graph's work ran out */
    uint32_t forced_count, first_forced; /* parts that had no free way out */
};

/* `up` and `to_viewer` are unit vectors. Some part must have triangles. */
struct disassembly disassemble(const struct grouping *grouping, struct point up,
                               struct point to_viewer);

/* Reorders it so that nothing is fitted in mid-air while something else could be fitted. */
void sequence_postpone_floating(const struct blocking *graph, struct sequence *sequence);

/* The part that the rest of a removal's group is placed from. */
static inline uint32_t removal_lead(const struct removal *removal) {
    return removal->inner ? removal->inner->base.largest : removal->group.largest;
}

#endif
