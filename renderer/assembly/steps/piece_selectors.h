/* The patterns of a step's `add`: a selector's, an item's name, or either with `#2` for its second
 * match. */
#ifndef INKPOT_ASSEMBLY_STEPS_PIECE_SELECTORS_H
#define INKPOT_ASSEMBLY_STEPS_PIECE_SELECTORS_H

#include "renderer/assembly/order/bodies.h"
#include "renderer/figure/parts/select.h"

struct piece_finder {
    struct task *task;
    const struct part_table *table;
    const struct item_table *items;
    struct matcher *matcher;
    struct hash_table paths; /* of the pieces */
};

struct piece_finder piece_finder_create(struct task *task, const struct part_table *table,
                                        const struct item_table *items);

/* Rising. A piece matches if any of its parts does. */
index_list pieces_matching(struct piece_finder *finder, const char *pattern);

typedef LIST(const char *) pattern_list;

/*
 * Adds short patterns that match just these pieces of one item, which are rising, and no others
 * that are `present`. They leave out what a revision is likely to change, and are none of the
 * `reserved`.
 */
void pieces_spell(struct piece_finder *finder, index_list pieces, const bool *present,
                  pattern_list reserved, pattern_list *patterns);

/* A pattern that matches this text alone. */
const char *pattern_literal(struct task *task, const char *text);

#endif
