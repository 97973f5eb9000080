/* Pieces and items while they are being worked out. */
#ifndef INKPOT_ASSEMBLY_ITEMS_DRAFTS_H
#define INKPOT_ASSEMBLY_ITEMS_DRAFTS_H

#include "renderer/assembly/items/tree.h"

/* For each key of a rule, the last rule that gives it; else NULL. */
struct given {
    const struct item_rule *name, *number, *kind;
};

struct piece_draft {
    uint32_t node, item;
    struct form form;
    enum item_kind kind;
    const char *name;         /* the best that the tree has for it; NULL if none says anything */
    const char *wrapper_name; /* another, of a sub-assembly that holds only it; or NULL */
    const char *size, *part_number;
    struct color color;
    bool is_mirrored; /* by its name */
    struct given given;
};

struct item_draft {
    const struct piece_draft *first; /* NULL if it is not modelled */
    const char *name;
    struct given given;
};

struct drafts {
    const struct tree *tree;
    LIST(struct piece_draft) pieces;
    LIST(struct item_draft) items;
};

#endif
