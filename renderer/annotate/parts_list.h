/* The table of item, name and quantity. */
#ifndef INKPOT_ANNOTATE_PARTS_LIST_H
#define INKPOT_ANNOTATE_PARTS_LIST_H

#include "renderer/annotate/annotations.h"

struct list_rows {
    struct item_note *items;
    size_t count;
};

/* By rising item number. `parts` marks those to count, or is NULL for all. */
struct list_rows list_rows_of(struct task *task, const struct part_table *table, const bool *parts);

/* A long list runs in several blocks, side by side. */
struct list_layout {
    float text_size, columns[3]; /* widths */
    size_t block_rows, block_count;
    struct vec2 size;
};

/* The largest lettering at which the rows fit. If even the smallest does not, some are left out. */
struct list_layout parts_list_lay_out(struct task *task, struct list_rows rows,
                                      const struct lettering *lettering, struct vec2 room);

void parts_list_draw(struct task *task, struct list_rows rows, const struct list_layout *layout,
                     const struct lettering *lettering, struct vec2 corner, struct drawing *drawing,
                     struct warnings *warnings);

#endif
