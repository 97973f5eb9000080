/* The table of item, name and quantity. */
#ifndef INKPOT_ANNOTATE_PARTS_LIST_H
#define INKPOT_ANNOTATE_PARTS_LIST_H

#include "renderer/annotate/annotations.h"
#include "renderer/page/drawing/table.h"

struct list_rows {
    struct item_note *items;
    size_t count;
};

/* By rising item number. `parts` marks those to count, or is NULL for all. */
struct list_rows list_rows_of(struct task *task, const struct part_table *table, const bool *parts);

/* The same rows as text. Its cells are one allocation. */
struct table parts_list_table(struct task *task, const struct part_table *table, const bool *parts);

#endif
