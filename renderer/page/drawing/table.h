/* A ruled table of text. A long one runs in several blocks, side by side. */
#ifndef INKPOT_PAGE_DRAWING_TABLE_H
#define INKPOT_PAGE_DRAWING_TABLE_H

#include "renderer/page/drawing/drawing.h"

enum { MAX_TABLE_COLUMNS = 8 };

struct table {
    const char **cells; /* row by row, starting with the headings */
    size_t row_count;   /* without the headings */
    int column_count;
    enum text_align aligns[MAX_TABLE_COLUMNS];
};

struct table_layout {
    float text_size, widths[MAX_TABLE_COLUMNS], block_width;
    size_t block_rows, block_count;
    struct vec2 size;
};

/* With the largest text, up to `text_size`, at which it fits. At the smallest, rows may not fit. */
struct table_layout table_lay_out(struct task *task, const struct table *table, float text_size,
                                  struct vec2 room);

/* `rule` gives the layer, the colour and the width of the rules. Returns how many rows it drew. */
size_t table_draw(struct task *task, const struct table *table, const struct table_layout *layout,
                  struct stroke rule, struct vec2 corner, struct drawing *drawing);

#endif
