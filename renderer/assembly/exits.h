/* The ways by which a unit can leave what remains of an assembly, and which reads best. */
#ifndef INKPOT_ASSEMBLY_EXITS_H
#define INKPOT_ASSEMBLY_EXITS_H

#include "renderer/assembly/units.h"

struct remainder {
    struct blocking *graph;
    unit_list units;
    uint32_t *unit_of; /* by part; NO_INDEX for one that is gone */
    uint32_t base;     /* the part that stays */
    struct point centre, up, to_viewer;
};

/* Sets `unit_of` for a unit's parts. */
void remainder_assign(struct remainder *rest, const struct unit *unit, uint32_t number);

struct exit {
    struct heading heading;
    double blocked; /* the largest share of an outline in its way; 0 if it is free */
    double cost;
};

/* A free exit beats a blocked one. */
bool exit_is_better(struct exit a, struct exit b);

/* The cheapest free exit, or else the least blocked. The unit may be a piece of a listed one. */
struct exit exit_find(struct remainder *rest, const struct unit *unit);

/* For each unit, whether it is all that joins some other to the base. */
bool *exits_find_supports(struct remainder *rest);

/*
 * Where no unit is free: the fewest units that are free together, as marks by unit, and their exit.
 * NULL if every such set holds the base.
 */
bool *exit_find_shared(struct remainder *rest, struct exit *exit);

#endif
