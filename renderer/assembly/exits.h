/* The directions in which a group can leave what remains of an assembly, and their costs. */
#ifndef INKPOT_ASSEMBLY_EXITS_H
#define INKPOT_ASSEMBLY_EXITS_H

#include "renderer/assembly/part_groups.h"

struct remainder {
    struct blocking *graph;
    part_group_list groups;
    uint32_t *group_of; /* by part; NO_INDEX for one that is gone */
    uint32_t base;      /* the part that stays */
    struct point centre, up, to_viewer;
};

/* Sets `group_of` for a group's parts. */
void remainder_assign(struct remainder *rest, const struct part_group *group, uint32_t number);

struct exit {
    struct heading heading;
    double blocked; /* the largest share of an outline in its way; 0 if it is free */
    double cost;
};

/* A free exit beats a blocked one. */
bool exit_is_better(struct exit a, struct exit b);

/* The cheapest free exit, or else the least blocked. The group may be a piece of a listed one. */
struct exit exit_find(struct remainder *rest, const struct part_group *group);

/* For each group, whether removing it would disconnect another from the base. */
bool *exits_find_cut_vertices(struct remainder *rest);

/*
 * Where no group is free: the fewest groups that are free together, as marks by group, and their
 * exit. NULL if every such set holds the base.
 */
bool *exit_find_shared(struct remainder *rest, struct exit *exit);

#endif
