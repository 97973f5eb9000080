/* The rows of a parts list, and the table that is drawn of them. */
#ifndef INKPOT_ANNOTATE_PARTS_LIST_H
#define INKPOT_ANNOTATE_PARTS_LIST_H

#include "renderer/annotate/annotations.h"
#include "renderer/page/drawing/table.h"

struct list_rows {
    struct item_note *items; /* one allocation, which borrows its texts from the items */
    size_t count;
};

/* By rising item number. `parts` marks those to count, or is NULL for all. */
struct list_rows list_rows_of(struct task *task, const struct item_table *items, const bool *parts);

/*
 * The same rows as text. `with_sizes` adds a column of them, if any hardware of the scene has a
 * name that does not give its size. Its cells are one allocation.
 */
struct table parts_list_table(struct task *task, const struct item_table *items, const bool *parts,
                              bool with_sizes);

#endif
