/* Groups of parts that come off as one: sub-assemblies, rigid groups and single parts. */
#ifndef INKPOT_ASSEMBLY_UNITS_H
#define INKPOT_ASSEMBLY_UNITS_H

#include "renderer/assembly/blocking.h"

struct unit {
    LIST(uint32_t) parts;
    uint32_t largest;   /* its part of most area */
    uint32_t signature; /* equal for units of identical parts */
    uint32_t depth;     /* of the assembly tree, at which it splits */
    bool divisible;
    struct bounds bounds;
};

typedef LIST(struct unit) unit_list;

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

/* A unit starts as all zero. */
void unit_add(const struct grouping *grouping, struct unit *unit, uint32_t part);

/*
 * Adds the pieces of a unit to a list: two or more, if it is divisible. A sub-assembly whose parts
 * do not touch, such as a folder of screws, is several pieces.
 */
void unit_split(const struct grouping *grouping, const struct unit *unit, unit_list *pieces);

#endif
