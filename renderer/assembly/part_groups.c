#include "renderer/assembly/part_groups.h"

#include "renderer/base/math/noise.h"
#include "renderer/base/pair_map.h"
#include "renderer/base/sets.h"

struct grouping grouping_create(struct blocking *graph, const struct part_table *table,
                                const uint32_t *rigid, const bool *movable) {
    struct task *task = graph->task;
    struct grouping grouping = {graph,
                                table,
                                sets_create(task, table->count),
                                NO_INDEX,
                                task_alloc(task, table->assembly_count, sizeof(uint32_t)),
                                task_unset_indices(task, table->count)};
    for (uint32_t i = 0; i < table->assembly_count; i++) {
        uint32_t parent = table->assemblies[i].parent;
        grouping.depths[i] = parent == NO_INDEX ? 0 : grouping.depths[parent] + 1;
    }
    struct pair_map firsts = {0};
    for (uint32_t i = 0; i < table->count; i++) {
        bool fixed = movable && !movable[i];
        if (!table->parts[i].triangle_count || (!fixed && (!rigid || rigid[i] == NO_INDEX)))
            continue;
        uint32_t *first = fixed ? &grouping.fixed : pair_map_at(task, &firsts, rigid[i], 0);
        grouping.leaders[i] = *first = *first == NO_INDEX ? i : *first;
    }
    pair_map_finish(&firsts);
    return grouping;
}

void part_group_add(const struct grouping *grouping, struct part_group *group, uint32_t part) {
    const struct blocking_part *parts = grouping->graph->parts;
    if (group->parts.count == 0) {
        group->largest = part;
        group->bounds = EMPTY_BOUNDS;
    }
    LIST_ADD(grouping->graph->task, group->parts, part);
    group->divisible |= grouping->leaders[part] != grouping->leaders[group->largest];
    group->largest =
        parts[part].geometry.area > parts[group->largest].geometry.area ? part : group->largest;
    group->signature += hash_numbers(grouping->table->parts[part].shape, 1, 1);
    bounds_merge(&group->bounds, &parts[part].geometry.bounds);
}

/* The sub-assembly at a depth that holds a part, or NO_INDEX. */
static uint32_t ancestor(const struct grouping *grouping, uint32_t part, uint32_t depth) {
    uint32_t assembly = grouping->table->parts[part].parent;
    if (assembly == NO_INDEX || grouping->depths[assembly] < depth ||
        grouping->leaders[part] == grouping->fixed)
        return NO_INDEX;
    blocking_spend(grouping->graph, grouping->depths[assembly] - depth + 1);
    while (grouping->depths[assembly] > depth)
        assembly = grouping->table->assemblies[assembly].parent;
    return assembly;
}

/* Joins a group's parts into its pieces at one depth, and returns how many there are. */
static size_t join_pieces(const struct grouping *grouping, const struct part_group *group,
                          uint32_t depth) {
    const uint32_t *parts = group->parts.items;
    uint32_t *sets = grouping->sets;
    size_t pieces = 0;
    for (size_t i = 0; i < group->parts.count; i++)
        sets[parts[i]] = grouping->leaders[parts[i]];
    for (size_t i = 0; i < group->parts.count; i++) {
        const struct blocking_part *part = &grouping->graph->parts[parts[i]];
        uint32_t assembly = ancestor(grouping, parts[i], depth);
        for (size_t k = 0; assembly != NO_INDEX && k < part->touching.count; k++) {
            uint32_t other = part->touching.items[k];
            if (sets[other] != NO_INDEX && ancestor(grouping, other, depth) == assembly)
                sets_join(sets, parts[i], other);
        }
    }
    for (size_t i = 0; i < group->parts.count; i++)
        pieces += sets_find(sets, parts[i]) == parts[i];
    return pieces;
}

void part_group_split(const struct grouping *grouping, const struct part_group *group,
                      part_group_list *pieces) {
    struct task *task = grouping->graph->task;
    uint32_t depth = group->depth;
    while (join_pieces(grouping, group, depth) < 2 && group->divisible)
        depth++;
    struct pair_map numbers = {0};
    for (size_t i = 0; i < group->parts.count; i++) {
        uint32_t part = group->parts.items[i];
        uint32_t *number = pair_map_at(task, &numbers, sets_find(grouping->sets, part), 0);
        if (*number == NO_INDEX) {
            *number = pieces->count;
            LIST_ADD(task, *pieces, (struct part_group){.depth = depth + 1});
        }
        part_group_add(grouping, &pieces->items[*number], part);
    }
    for (size_t i = 0; i < group->parts.count; i++)
        grouping->sets[group->parts.items[i]] = NO_INDEX;
    pair_map_finish(&numbers);
}
