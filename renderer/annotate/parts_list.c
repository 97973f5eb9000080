#include "renderer/annotate/parts_list.h"

#include <stdio.h>
#include <string.h>

struct list_rows list_rows_of(struct task *task, const struct item_table *items,
                              const bool *parts) {
    struct list_rows rows = {
        task_alloc(task, 1,
                   items->item_count * sizeof *rows.items + items->piece_count * sizeof(char *)),
        0};
    const char **paths = (const char **)(rows.items + items->item_count);
    for (const struct item *item = items->items; item < items->items + items->item_count; item++) {
        struct item_note row = {item->number,
                                item->quantity,
                                item->name,
                                item_kind_name(item->kind),
                                item->size,
                                item->part_number,
                                item->kind != ITEM_PART,
                                paths,
                                0};
        for (uint32_t i = 0; item->is_modelled && i < item->quantity; i++)
            if (piece_is_marked(&items->pieces[item->pieces[i]], parts))
                paths[row.piece_count++] = items->pieces[item->pieces[i]].path;
        paths += row.piece_count;
        row.quantity = item->is_modelled ? row.piece_count : row.quantity;
        if (row.quantity)
            rows.items[rows.count++] = row;
    }
    return rows;
}

static bool gives_size(const struct item *item) {
    return item->kind == ITEM_SCREW ? strcasestr(item->name, item->size)
                                    : strpbrk(item->name, "0123456789");
}

static bool needs_sizes(const struct item_table *items) {
    for (const struct item *item = items->items; item < items->items + items->item_count; item++)
        if (item->kind != ITEM_PART && item->is_modelled && !gives_size(item))
            return true;
    return false;
}

struct table parts_list_table(struct task *task, const struct item_table *items, const bool *parts,
                              bool with_sizes) {
    enum { NUMBER_SIZE = 12, NAME_COLUMN = 1 };
    struct list_rows rows = list_rows_of(task, items, parts);
    int columns = with_sizes && needs_sizes(items) ? 4 : 3;
    const char **cells =
        task_alloc(task, rows.count + 1, columns * sizeof *cells + 2 * NUMBER_SIZE);
    char(*numbers)[NUMBER_SIZE] = (void *)(cells + columns * (rows.count + 1));
    memcpy(cells, (const char *[]){"Item", "Name", "Size"}, 3 * sizeof *cells);
    cells[columns - 1] = "Qty";
    for (size_t i = 0; i < rows.count; i++) {
        const struct item_note *item = &rows.items[i];
        const char **row = &cells[columns * (i + 1)];
        snprintf(numbers[2 * i], NUMBER_SIZE, "%u", item->item);
        snprintf(numbers[2 * i + 1], NUMBER_SIZE, "%u", item->quantity);
        row[0] = numbers[2 * i];
        row[NAME_COLUMN] = item->name;
        row[2] = item->is_hardware ? item->size : "";
        row[columns - 1] = numbers[2 * i + 1];
    }
    pool_free(rows.items);
    struct table table = {
        cells, rows.count, columns, {ALIGN_CENTRE, ALIGN_LEFT, ALIGN_LEFT}, NAME_COLUMN};
    table.aligns[columns - 1] = ALIGN_CENTRE;
    return table;
}
