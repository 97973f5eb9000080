#include "renderer/annotate/parts_list.h"

#include <stdio.h>

#include "renderer/figure/parts/item_names.h"
#include "renderer/page/font.h"

/* In ems. */
static const float ROW_HEIGHT = 1.65f, PADDING = 0.5f, BLOCK_GAP = 1;
/* The list is lettered a little smaller than balloons, and never below this many pixels. */
static const float TEXT_SHARE = 0.85f, SMALLEST_TEXT = 4;
static const char *const HEADINGS[3] = {"Item", "Name", "Qty"};

struct list_rows list_rows_of(struct task *task, const struct part_table *table,
                              const bool *parts) {
    struct list_rows rows = {task_zeroed(task, table->item_count, sizeof *rows.items), 0};
    const char **names = item_names(task, table);
    for (uint32_t i = 0; i < table->count; i++) {
        const struct scene_part *part = &table->parts[i];
        struct item_note *row = &rows.items[part->item - 1];
        if (!parts || parts[i])
            *row = (struct item_note){part->item, row->quantity + 1, names[part->item - 1]};
    }
    for (uint32_t i = 0; i < table->item_count; i++)
        if (rows.items[i].quantity)
            rows.items[rows.count++] = rows.items[i];
    return rows;
}

struct row_text {
    char item[16], quantity[16];
    const char *name;
};

static struct row_text text_of(const struct item_note *row) {
    struct row_text text = {.name = row->name};
    snprintf(text.item, sizeof text.item, "%u", row->item);
    snprintf(text.quantity, sizeof text.quantity, "%u", row->quantity);
    return text;
}

/* In ems. */
static void measure_columns(struct task *task, struct list_rows rows, float widths[3]) {
    for (size_t i = 0; i <= rows.count; i++) {
        struct row_text text = i < rows.count ? text_of(&rows.items[i]) : (struct row_text){0};
        const char *const cells[3] = {text.item, text.name, text.quantity};
        for (int column = 0; column < 3; column++)
            widths[column] = greater(
                widths[column],
                text_width(task, (i < rows.count ? cells : HEADINGS)[column], 1) + 2 * PADDING);
        task_spend(task, 2000);
    }
}

struct list_layout parts_list_lay_out(struct task *task, struct list_rows rows,
                                      const struct lettering *lettering, struct vec2 room) {
    float widths[3] = {0}, size = lettering->text_size * TEXT_SHARE / 0.96f;
    measure_columns(task, rows, widths);
    float block = widths[0] + widths[1] + widths[2] + BLOCK_GAP;
    size_t block_rows, most_blocks;
    do {
        size *= 0.96f;
        block_rows = (size_t)greater(room.y / (ROW_HEIGHT * size) - 1, 1);
        most_blocks = (size_t)((room.x / size + BLOCK_GAP) / block);
    } while (block_rows * most_blocks < rows.count && size > SMALLEST_TEXT);
    size_t blocks = (rows.count + block_rows - 1) / block_rows;
    if (blocks && blocks <= most_blocks)
        block_rows = (rows.count + blocks - 1) / blocks;
    else
        blocks = most_blocks;
    return (struct list_layout){
        size,
        {widths[0] * size, widths[1] * size, widths[2] * size},
        block_rows,
        blocks,
        {greater(blocks * block - BLOCK_GAP, 0) * size, (block_rows + 1) * ROW_HEIGHT * size}};
}

/* Numbers are centred and names flush left. `at` is the row's top left corner. */
static void draw_row(struct task *task, const char *const cells[3],
                     const struct list_layout *layout, const struct lettering *lettering,
                     struct vec2 at, struct drawing *drawing) {
    float size = layout->text_size, baseline = at.y + (ROW_HEIGHT + FONT_CAP_HEIGHT) * size / 2;
    for (int column = 0; column < 3; column++) {
        struct vec2 place = {at.x + (column == 1 ? PADDING * size : layout->columns[column] / 2),
                             baseline};
        drawing_add_text(task, drawing,
                         (struct drawing_text){cells[column], place, size, 0,
                                               column == 1 ? ALIGN_LEFT : ALIGN_CENTRE,
                                               lettering->ink, LAYER_PARTS_LIST});
        at.x += layout->columns[column];
    }
}

/* Ruled above and below the headings and at the foot, and faintly between the rows. */
static void draw_block(struct task *task, struct list_rows rows, const struct list_layout *layout,
                       const struct lettering *lettering, struct vec2 at, struct drawing *drawing) {
    struct vec2 across = {layout->columns[0] + layout->columns[1] + layout->columns[2], 0};
    struct lettering faint = *lettering;
    faint.line_width /= 3;
    for (size_t i = 0; i <= rows.count + 1; i++) {
        draw_rule(task, drawing, i < 2 || i > rows.count ? lettering : &faint, LAYER_PARTS_LIST, at,
                  add2(at, across));
        if (i == 0) {
            draw_row(task, HEADINGS, layout, lettering, at, drawing);
        } else if (i <= rows.count) {
            struct row_text text = text_of(&rows.items[i - 1]);
            draw_row(task, (const char *const[]){text.item, text.name, text.quantity}, layout,
                     lettering, at, drawing);
        }
        at.y += ROW_HEIGHT * layout->text_size;
    }
}

void parts_list_draw(struct task *task, struct list_rows rows, const struct list_layout *layout,
                     const struct lettering *lettering, struct vec2 corner, struct drawing *drawing,
                     struct warnings *warnings) {
    size_t done = 0;
    for (size_t block = 0; block < layout->block_count && done < rows.count; block++) {
        size_t count =
            rows.count - done < layout->block_rows ? rows.count - done : layout->block_rows;
        draw_block(task, (struct list_rows){rows.items + done, count}, layout, lettering, corner,
                   drawing);
        corner.x += layout->columns[0] + layout->columns[1] + layout->columns[2] +
                    BLOCK_GAP * layout->text_size;
        done += count;
    }
    if (done < rows.count)
        warnings_add(
            warnings,
            "The parts list has room for only %zu of its %zu items; ask for a larger picture.",
            done, rows.count);
}
