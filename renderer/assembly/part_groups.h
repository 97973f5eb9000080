/* Groups of parts that come off as one: sub-assemblies, rigid groups and single parts. */
#ifndef INKPOT_ASSEMBLY_PART_GROUPS_H
#define INKPOT_ASSEMBLY_PART_GROUPS_H

#include "renderer/assembly/blocking.h"

struct part_group {
    LIST(uint32_t) parts;
    uint32_t largest;   /* its part of most area */
    uint32_t signature; /* equal for groups of identical parts */
    uint32_t depth;     /* of the assembly tree, at which it splits */
    bool divisible;
    struct bounds bounds;
};

typedef LIST(struct part_group) part_group_list;

struct grouping {
    struct blocking *graph;
    const struct part_table *table;
    uint32_t *leaders; /* by part: the first of its rigid group, or itself */
    uint32_t fixed;    /* the leader of the parts that may not move, or NO_INDEX */
    uint32_t *depths;  /* by sub-assembly, from 0 */
    uint32_t *sets;
};

/* `rigid` and `movable` are as in `struct explode_options`. */
struct grouping grouping_create(struct blocking *graph, const struct part_table *table,
                                const uint32_t *rigid, const bool *movable);

/* A group starts as all zero. */
void part_group_add(const struct grouping *grouping, struct part_group *group, uint32_t part);

/*
 * Adds the pieces of a group to a list: two or more, if it is divisible. A sub-assembly whose parts
 * do not touch, such as a folder of screws, is several pieces.
 */
void part_group_split(const struct grouping *grouping, const struct part_group *group,
                      part_group_list *pieces);

#endif
