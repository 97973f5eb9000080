#include "renderer/assembly/modules.h"

#include <string.h>

#include "renderer/assembly/tuning.h"
#include "renderer/base/math/bounds.h"
#include "renderer/base/math/noise.h"
#include "renderer/base/pair_map.h"

/* Of all the parts under a sub-assembly. */
struct contents {
    uint32_t count, signature;
    struct bounds bounds;
    uint32_t module; /* the outermost sub-assembly round it that stays whole, or NO_INDEX */
    bool wrapper;    /* it holds one sub-assembly and nothing else */
};

static void include(struct contents *whole, const struct contents *piece) {
    if (piece->count == 0)
        return;
    whole->count += piece->count;
    whole->signature += piece->signature;
    bounds_merge(&whole->bounds, &piece->bounds);
}

static struct contents *list_contents(struct task *task, const struct part_table *table,
                                      uint32_t *drawn) {
    struct contents *all = task_alloc(task, table->assembly_count, sizeof *all);
    for (uint32_t i = 0; i < table->assembly_count; i++)
        all[i] = (struct contents){.bounds = EMPTY_BOUNDS, .module = NO_INDEX};
    for (const struct scene_part *part = table->parts; part < table->parts + table->count; part++) {
        struct contents one = {part->triangle_count > 0, hash_numbers(part->item, 1, 1),
                               .bounds = part->bounds};
        *drawn += one.count;
        if (part->parent != NO_INDEX)
            include(&all[part->parent], &one);
    }
    for (uint32_t i = table->assembly_count; i-- > 0;)
        if (table->assemblies[i].parent != NO_INDEX)
            include(&all[table->assemblies[i].parent], &all[i]);
    for (uint32_t i = 0; i < table->assembly_count; i++)
        if (table->assemblies[i].parent != NO_INDEX)
            all[table->assemblies[i].parent].wrapper |=
                all[table->assemblies[i].parent].count == all[i].count;
    return all;
}

/* Returns the first that it marks, or NO_INDEX. */
static uint32_t mark_repeated(struct task *task, const struct part_table *table,
                              struct contents *all) {
    struct pair_map firsts = {0};
    uint32_t marked = NO_INDEX;
    for (uint32_t i = 0; i < table->assembly_count; i++) {
        if (all[i].wrapper || all[i].count < figure_tuning.fewest_module_parts ||
            bounds_radius(&all[i].bounds) > figure_tuning.largest_module * table->radius)
            continue;
        uint32_t *first = pair_map_at(task, &firsts, all[i].count, all[i].signature);
        if (*first == NO_INDEX) {
            *first = i;
            continue;
        }
        all[*first].module = *first;
        all[i].module = i;
        marked = *first < marked ? *first : marked;
    }
    pair_map_finish(&firsts);
    for (uint32_t i = 0; i < table->assembly_count; i++) {
        uint32_t parent = table->assemblies[i].parent;
        if (parent != NO_INDEX && all[parent].module != NO_INDEX)
            all[i].module = all[parent].module;
    }
    return marked;
}

uint32_t *modules_find(struct task *task, const struct part_table *table,
                       struct warnings *warnings) {
    uint32_t drawn = 0, *groups = task_unset_indices(task, table->count);
    struct contents *all = list_contents(task, table, &drawn);
    uint32_t first =
        drawn > figure_tuning.crowded_parts ? mark_repeated(task, table, all) : NO_INDEX;
    if (first != NO_INDEX)
        warnings_add(warnings,
                     "Repeated sub-assemblies such as \"%.80s\" stay whole, to keep the figure "
                     "readable. Set figure.explode.parts to \"*\" to open them.",
                     table->assemblies[first].name);
    for (uint32_t i = 0; i < table->count; i++) {
        uint32_t parent = table->parts[i].parent;
        if (parent == NO_INDEX)
            continue;
        groups[i] = all[parent].module;
        /* The bodies of one product have the product's name. */
        if (groups[i] == NO_INDEX &&
            strcmp(table->parts[i].name, table->assemblies[parent].name) == 0 &&
            bounds_radius(&all[parent].bounds) <= figure_tuning.largest_module * table->radius)
            groups[i] = parent;
    }
    pool_free(all);
    return groups;
}
