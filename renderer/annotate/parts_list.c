#include "renderer/annotate/parts_list.h"

#include <stdio.h>

#include "renderer/figure/parts/item_names.h"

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
    pool_free(names);
    return rows;
}

struct table parts_list_table(struct task *task, const struct part_table *table,
                              const bool *parts) {
    enum { COLUMNS = 3, NUMBER_SIZE = 12 };
    struct list_rows rows = list_rows_of(task, table, parts);
    const char **cells =
        task_alloc(task, rows.count + 1, COLUMNS * sizeof *cells + 2 * NUMBER_SIZE);
    char(*numbers)[NUMBER_SIZE] = (void *)(cells + COLUMNS * (rows.count + 1));
    cells[0] = "Item";
    cells[1] = "Name";
    cells[2] = "Qty";
    for (size_t i = 0; i < rows.count; i++) {
        const char **row = &cells[COLUMNS * (i + 1)];
        snprintf(numbers[2 * i], NUMBER_SIZE, "%u", rows.items[i].item);
        snprintf(numbers[2 * i + 1], NUMBER_SIZE, "%u", rows.items[i].quantity);
        row[0] = numbers[2 * i];
        row[1] = rows.items[i].name;
        row[2] = numbers[2 * i + 1];
    }
    pool_free(rows.items);
    return (struct table){cells, rows.count, COLUMNS, {ALIGN_CENTRE, ALIGN_LEFT, ALIGN_CENTRE}};
}
