#include "renderer/assembly/items/items.h"
#include "renderer/figure/parts/item_names.h"
#include "renderer/geometry/units.h"

struct item_table *items_find(struct task *task, const struct scene *scene,
                              const struct part_table *table, struct item_rules rules) {
    (void)rules;
    const char **names = item_names(task, table);
    struct item *items = task_alloc(task, table->item_count, sizeof *items);
    for (uint32_t i = 0; i < table->item_count; i++)
        items[i] = (struct item){i + 1, names[i], "", "", ITEM_PART, .is_modelled = true};
    struct item_piece *pieces = task_alloc(task, table->count, sizeof *pieces);
    uint32_t *parts = task_alloc(task, table->count, sizeof *parts), count = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        const struct scene_part *part = &table->parts[parts[i] = i];
        if (part->triangle_count)
            pieces[count++] = (struct item_piece){part->item - 1,        part->path, NO_INDEX,
                                                  part->parent,          &parts[i],  1,
                                                  .bounds = part->bounds};
    }
    const char **assemblies = task_alloc(task, table->assembly_count, sizeof *assemblies);
    for (uint32_t i = 0; i < table->assembly_count; i++)
        assemblies[i] = table->assemblies[i].name;
    const struct scene_item *first = scene->items;
    struct item_table draft = {
        0,
        table->item_count,
        count,
        table->count,
        items,
        pieces,
        .assembly_names = assemblies,
        .product_name = table->assembly_count ? assemblies[0] : "",
        .millimetres = model_unit_millimetres(first->model, first->spec->unit),
        .unit_is_known = first->model->unit > 0 || first->spec->unit != UNIT_AUTO};
    return item_table_pack(task, &draft, table->assembly_count);
}
