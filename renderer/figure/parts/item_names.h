/* The names of items, for a parts list. */
#ifndef INKPOT_FIGURE_PARTS_ITEM_NAMES_H
#define INKPOT_FIGURE_PARTS_ITEM_NAMES_H

#include "renderer/figure/parts/parts.h"

/*
 * Indexed by item, less 1. Where identical parts have different names it is the words that they all
 * end in, less any serial number: "left bolt 1" and "right bolt 2" are "bolt". Else the first's.
 */
const char **item_names(struct task *task, const struct part_table *table);

#endif
