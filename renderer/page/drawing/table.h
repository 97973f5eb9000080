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
    int wrapped_column; /* the one whose cells may take several lines */
};

struct table_layout {
    float text_size, widths[MAX_TABLE_COLUMNS], block_width;
    size_t block_count, row_count; /* the second counts those that fit */
    bool wraps;
    struct vec2 size;
};

/*
 * The layout within `room` that has the most rows and wraps least. The text keeps its size. With
 * `keeps_low` it takes more blocks than it needs. It also suits any table of some of those rows.
 */
struct table_layout table_lay_out(struct task *task, const struct table *table, float text_size,
                                  struct vec2 room, bool keeps_low);

/* `rule` gives the layer, the colour and the width of the rules. Returns how many rows it drew. */
size_t table_draw(struct task *task, const struct table *table, const struct table_layout *layout,
                  struct stroke rule, struct vec2 corner, struct drawing *drawing);

#endif
