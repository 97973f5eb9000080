#include "renderer/page/drawing/table.h"

#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/wrap.h"

/* In ems. */
static const float ROW_HEIGHT = 1.65f, LINE_PITCH = 1.2f, PADDING = 0.5f, BLOCK_GAP = 1;
static const float NARROWEST_WRAP = 7, WIDEST_WRAP = 26;
/* Each width that is tried for the wrapped column is this share of the one before. */
static const float WRAP_STEP = 0.85f;

static const char *cell_at(const struct table *table, size_t row, int column) {
    return table->cells[row * table->column_count + column];
}

/* In ems, as `width` is. The slack keeps rounding from wrapping the widest cell. */
static struct wrapped_text wrap_cell(struct task *task, const struct table *table, size_t row,
                                     float width) {
    return text_wrap(task, cell_at(table, row, table->wrapped_column), 1, width + 0.001f);
}

static float height_of(size_t lines) {
    return ROW_HEIGHT + LINE_PITCH * (lines - 1);
}

/* In ems. No more rows are measured than could fit. */
struct measures {
    size_t row_count;
    float widths[MAX_TABLE_COLUMNS], *heights;
};

static void measure_rows(struct task *task, const struct table *table, float wrap,
                         struct measures *measures) {
    float widest = text_width(task, cell_at(table, 0, table->wrapped_column), 1);
    for (size_t row = 0; row < measures->row_count; row++) {
        struct wrapped_text text = wrap_cell(task, table, row + 1, wrap);
        measures->heights[row] = height_of(text.count);
        widest = greater(widest, text.width);
        pool_free(text.lines);
    }
    measures->widths[table->wrapped_column] = widest + 2 * PADDING;
}

/* Fills blocks of a height in turn. Sets the layout's rows, blocks and height, in ems. */
static void flow(const struct measures *measures, float height, size_t most_blocks,
                 struct table_layout *layout) {
    float used = INFINITY;
    layout->row_count = layout->block_count = 0;
    layout->size.y = 0;
    for (; layout->row_count < measures->row_count; layout->row_count++) {
        float next = measures->heights[layout->row_count];
        if (used + next > height) {
            if (layout->block_count == most_blocks || ROW_HEIGHT + next > height)
                return;
            layout->block_count++;
            used = ROW_HEIGHT;
        }
        used += next;
        layout->size.y = greater(layout->size.y, used);
    }
}

/* With as few blocks as fit the room, or with more if that keeps it low; and those of even height.
 */
static struct table_layout arrange(const struct table *table, const struct measures *measures,
                                   struct vec2 room, bool keeps_low) {
    struct table_layout layout = {.text_size = 1};
    for (int column = 0; column < table->column_count; column++)
        layout.block_width += layout.widths[column] = measures->widths[column];
    size_t most_blocks =
        (size_t)greater((room.x + BLOCK_GAP) / (layout.block_width + BLOCK_GAP), 0);
    flow(measures, room.y, most_blocks, &layout);
    size_t for_five_rows_each = (layout.row_count + 4) / 5;
    size_t blocks = keeps_low && for_five_rows_each > layout.block_count
                        ? most_blocks < for_five_rows_each ? most_blocks : for_five_rows_each
                        : layout.block_count;
    for (struct table_layout lower = layout;
         lower.row_count == layout.row_count && lower.row_count;) {
        layout = lower;
        flow(measures, layout.size.y - 0.01f, blocks, &lower);
    }
    layout.size.x = greater(layout.block_count * (layout.block_width + BLOCK_GAP) - BLOCK_GAP, 0);
    return layout;
}

static struct table_layout scaled(struct table_layout layout, float size) {
    layout.text_size = size;
    layout.block_width *= size;
    layout.size = scale2(layout.size, size);
    for (int column = 0; column < MAX_TABLE_COLUMNS; column++)
        layout.widths[column] *= size;
    return layout;
}

struct table_layout table_lay_out(struct task *task, const struct table *table, float text_size,
                                  struct vec2 room, bool keeps_low) {
    room = scale2(room, 1 / text_size);
    size_t most =
        (size_t)(greater(room.x / NARROWEST_WRAP + 1, 0) * greater(room.y / ROW_HEIGHT, 0));
    struct measures measures = {.row_count = most < table->row_count ? most : table->row_count};
    measures.heights = task_alloc(task, measures.row_count, sizeof *measures.heights);
    for (size_t row = 0; row <= measures.row_count; row++)
        for (int column = 0; column < table->column_count; column++)
            measures.widths[column] =
                greater(measures.widths[column],
                        text_width(task, cell_at(table, row, column), 1) + 2 * PADDING);
    struct table_layout best = {0};
    float widest = measures.widths[table->wrapped_column] - 2 * PADDING,
          wrap = lesser(widest, WIDEST_WRAP);
    do {
        measure_rows(task, table, wrap, &measures);
        struct table_layout layout = arrange(table, &measures, room, keeps_low);
        layout.wraps = wrap < widest;
        best = layout.row_count > best.row_count ? layout : best;
        wrap *= WRAP_STEP;
    } while (best.row_count < table->row_count && wrap >= NARROWEST_WRAP);
    pool_free(measures.heights);
    return scaled(best, text_size);
}

struct table_writer {
    struct task *task;
    const struct table *table;
    const struct table_layout *layout;
    struct stroke rule;
    struct drawing *drawing;
};

static void draw_rule_at(const struct table_writer *writer, struct vec2 at, bool is_faint) {
    struct stroke rule = writer->rule;
    rule.width /= is_faint ? 3 : 1;
    drawing_add_stroke(writer->task, writer->drawing, rule,
                       (struct vec2[]){at, {at.x + writer->layout->block_width, at.y}}, 2);
}

/* Row 0 is the headings. `at` is the row's top left corner. */
static void draw_row(const struct table_writer *writer, size_t row,
                     const struct wrapped_text *wrapped, struct vec2 at) {
    const struct table *table = writer->table;
    float size = writer->layout->text_size,
          baseline = at.y + (ROW_HEIGHT + FONT_CAP_HEIGHT) * size / 2;
    for (int column = 0; column < table->column_count; column++) {
        float width = writer->layout->widths[column];
        const float offsets[] = {[ALIGN_LEFT] = PADDING * size,
                                 [ALIGN_CENTRE] = width / 2,
                                 [ALIGN_RIGHT] = width - PADDING * size};
        enum text_align align = table->aligns[column];
        bool wraps = wrapped && column == table->wrapped_column;
        for (size_t line = 0; line < (wraps ? wrapped->count : 1); line++) {
            const char *text = wraps ? wrapped->lines[line] : cell_at(table, row, column);
            if (*text)
                drawing_add_text(
                    writer->task, writer->drawing,
                    (struct drawing_text){
                        text,
                        (struct vec2){at.x + offsets[align], baseline + LINE_PITCH * size * line},
                        size, 0, align, writer->rule.color, writer->rule.layer});
        }
        at.x += width;
    }
}

/* Ruled above and below the headings and at the foot, and faintly between the rows. It starts after
 * `done` rows, and returns how many are done then. */
static size_t draw_block(const struct table_writer *writer, size_t done, struct vec2 at) {
    const struct table *table = writer->table;
    float size = writer->layout->text_size, bottom = at.y + writer->layout->size.y + 0.005f * size;
    draw_rule_at(writer, at, false);
    draw_row(writer, 0, NULL, at);
    at.y += ROW_HEIGHT * size;
    for (size_t first = done; done < table->row_count; done++) {
        struct wrapped_text text =
            wrap_cell(writer->task, table, done + 1,
                      writer->layout->widths[table->wrapped_column] / size - 2 * PADDING);
        bool fits = at.y + height_of(text.count) * size <= bottom;
        if (fits) {
            draw_rule_at(writer, at, done > first);
            draw_row(writer, done + 1, &text, at);
            at.y += height_of(text.count) * size;
        }
        pool_free(text.lines);
        if (!fits)
            break;
    }
    draw_rule_at(writer, at, false);
    return done;
}

size_t table_draw(struct task *task, const struct table *table, const struct table_layout *layout,
                  struct stroke rule, struct vec2 corner, struct drawing *drawing) {
    struct table_writer writer = {task, table, layout, rule, drawing};
    size_t done = 0;
    for (size_t block = 0; block < layout->block_count && done < table->row_count; block++) {
        done = draw_block(&writer, done, corner);
        corner.x += layout->block_width + BLOCK_GAP * layout->text_size;
    }
    return done;
}
