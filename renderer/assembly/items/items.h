/*
 * What a person picks up. An item is a row of the parts list, and each of its pieces is a part, or
 * several that come as one: a servo, a bearing, a screw that is modelled as a head and a shank.
 */
#ifndef INKPOT_ASSEMBLY_ITEMS_ITEMS_H
#define INKPOT_ASSEMBLY_ITEMS_ITEMS_H

#include "renderer/assembly/items/hardware/profile.h"

struct item {
    uint32_t number;         /* as printed: from 1, and the job's rules may leave gaps */
    const char *name;        /* no other item has it, in any letter case */
    const char *size;        /* such as "M3x8" or "40 x 20 x 3 mm"; "" if it is not modelled */
    const char *part_number; /* "" if the file gives none */
    enum item_kind kind;
    bool is_modelled;       /* if not, a rule added it, and it has no pieces */
    uint32_t quantity;      /* of the whole scene: see items_count */
    const uint32_t *pieces; /* `quantity` of them, rising, if it is modelled */
};

struct item_piece {
    uint32_t item; /* an index into the items, not its number */
    /* Of the sub-assembly that it is, else of its first part. With `assembly`, that selects it. */
    const char *path;
    uint32_t assembly;     /* the sub-assembly that it is, or NO_INDEX */
    uint32_t parent;       /* the sub-assembly that holds it, or NO_INDEX */
    const uint32_t *parts; /* rising; each has triangles */
    uint32_t part_count;
    struct bounds bounds;
    bool has_axis; /* `hardware` is set. It may be for any kind, and need not be for a magnet */
    struct hardware hardware;
};

/* One block from malloc, of `bytes`, that borrows nothing. Hiding parts changes none of it. */
struct item_table {
    size_t bytes;
    uint32_t item_count, piece_count, part_count;
    const struct item *items;          /* by rising number */
    const struct item_piece *pieces;   /* in the order of their first parts */
    const uint32_t *piece_of_part;     /* NO_INDEX for a part that has no triangles */
    const char *const *assembly_names; /* cleaned, by sub-assembly; copies have the same */
    const char *product_name;          /* cleaned; "" if nothing names it */
    double millimetres;                /* in a unit of the scene; a guess unless `unit_is_known` */
    bool unit_is_known;
};

/* `table` is the scene's, with the triangles of all its parts. A faulty rule fails the task. */
struct item_table *items_find(struct task *task, const struct scene *scene,
                              const struct part_table *table, struct item_rules rules);

/* A deep copy. It fills in `piece_of_part`, and the pieces and quantity of each modelled item. */
struct item_table *item_table_pack(struct task *task, const struct item_table *draft,
                                   uint32_t assembly_count);

/* By item: how many of its pieces have a part that `parts` marks, or all of them if it is NULL. An
 * item that is not modelled keeps its quantity. */
uint32_t *items_count(struct task *task, const struct item_table *items, const bool *parts);

/* Whether `parts` marks any of a piece's. NULL marks all. */
bool piece_is_marked(const struct item_piece *piece, const bool *parts);

/* NULL for a part that has no triangles. */
static inline const struct item *item_of_part(const struct item_table *items, uint32_t part) {
    uint32_t piece = items->piece_of_part[part];
    return piece == NO_INDEX ? NULL : &items->items[items->pieces[piece].item];
}

/* 0 for a part that has no triangles. */
static inline uint32_t item_number_of_part(const struct item_table *items, uint32_t part) {
    const struct item *item = item_of_part(items, part);
    return item ? item->number : 0;
}

#endif
