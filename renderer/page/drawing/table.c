#include "renderer/page/drawing/table.h"

#include "renderer/page/drawing/font.h"

static const float ROW_HEIGHT = 1.65f, PADDING = 0.5f, BLOCK_GAP = 1; /* ems */
static const float SMALLEST_TEXT = 4, SHRINK_STEP = 0.96f;

/* In ems. Returns their sum. */
static float measure_columns(struct task *task, const struct table *table, float *widths) {
    float sum = 0;
    for (int column = 0; column < table->column_count; column++) {
        for (size_t row = 0; row <= table->row_count; row++) {
            const char *cell = table->cells[row * table->column_count + column];
            widths[column] = greater(widths[column], text_width(task, cell, 1) + 2 * PADDING);
        }
        sum += widths[column];
    }
    return sum;
}

struct table_layout table_lay_out(struct task *task, const struct table *table, float text_size,
                                  struct vec2 room) {
    struct table_layout layout = {0};
    float block = measure_columns(task, table, layout.widths) + BLOCK_GAP,
          size = text_size / SHRINK_STEP;
    size_t rows, most_blocks;
    do {
        size *= SHRINK_STEP;
        rows = (size_t)greater(room.y / (ROW_HEIGHT * size) - 1, 1);
        most_blocks = (size_t)((room.x / size + BLOCK_GAP) / block);
    } while (rows * most_blocks < table->row_count && size > SMALLEST_TEXT);
    size_t blocks = (table->row_count + rows - 1) / rows;
    bool fits = blocks && blocks <= most_blocks;
    layout.text_size = size;
    layout.block_rows = fits ? (table->row_count + blocks - 1) / blocks : rows;
    layout.block_count = fits ? blocks : most_blocks;
    layout.size = (struct vec2){greater(layout.block_count * block - BLOCK_GAP, 0) * size,
                                (layout.block_rows + 1) * ROW_HEIGHT * size};
    for (int column = 0; column < table->column_count; column++) {
        layout.widths[column] *= size;
        layout.block_width += layout.widths[column];
    }
    return layout;
}

struct table_writer {
    struct task *task;
    const struct table *table;
    const struct table_layout *layout;
    struct stroke rule;
    struct drawing *drawing;
};

/* Row 0 is the headings. `at` is the row's top left corner. */
static void draw_row(const struct table_writer *writer, size_t row, struct vec2 at) {
    const struct table *table = writer->table;
    float size = writer->layout->text_size,
          baseline = at.y + (ROW_HEIGHT + FONT_CAP_HEIGHT) * size / 2;
    for (int column = 0; column < table->column_count; column++) {
        float width = writer->layout->widths[column];
        const float offsets[] = {[ALIGN_LEFT] = PADDING * size,
                                 [ALIGN_CENTRE] = width / 2,
                                 [ALIGN_RIGHT] = width - PADDING * size};
        enum text_align align = table->aligns[column];
        drawing_add_text(writer->task, writer->drawing,
                         (struct drawing_text){table->cells[row * table->column_count + column],
                                               (struct vec2){at.x + offsets[align], baseline}, size,
                                               0, align, writer->rule.color, writer->rule.layer});
        at.x += width;
    }
}

/* Ruled above and below the headings and at the foot, and faintly between the rows. */
static void draw_block(const struct table_writer *writer, size_t first, size_t count,
                       struct vec2 at) {
    for (size_t i = 0; i <= count + 1; i++) {
        struct stroke rule = writer->rule;
        rule.width /= i < 2 || i > count ? 1 : 3;
        drawing_add_stroke(writer->task, writer->drawing, rule,
                           (struct vec2[]){at, {at.x + writer->layout->block_width, at.y}}, 2);
        if (i <= count)
            draw_row(writer, i ? first + i : 0, at);
        at.y += ROW_HEIGHT * writer->layout->text_size;
    }
}

size_t table_draw(struct task *task, const struct table *table, const struct table_layout *layout,
                  struct stroke rule, struct vec2 corner, struct drawing *drawing) {
    struct table_writer writer = {task, table, layout, rule, drawing};
    size_t done = 0;
    for (size_t block = 0; block < layout->block_count && done < table->row_count; block++) {
        size_t left = table->row_count - done,
               count = left < layout->block_rows ? left : layout->block_rows;
        draw_block(&writer, done, count, corner);
        corner.x += layout->block_width + BLOCK_GAP * layout->text_size;
        done += count;
    }
    return done;
}
