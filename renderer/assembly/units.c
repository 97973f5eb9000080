#include "renderer/assembly/units.h"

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

void unit_add(const struct grouping *grouping, struct unit *unit, uint32_t part) {
    const struct blocking_part *parts = grouping->graph->parts;
    if (unit->parts.count == 0) {
        unit->largest = part;
        unit->bounds = EMPTY_BOUNDS;
    }
    LIST_ADD(grouping->graph->task, unit->parts, part);
    unit->divisible |= grouping->leaders[part] != grouping->leaders[unit->largest];
    unit->largest = parts[part].shape.area > parts[unit->largest].shape.area ? part : unit->largest;
    unit->signature += hash_numbers(grouping->table->parts[part].item, 1, 1);
    bounds_merge(&unit->bounds, &parts[part].shape.bounds);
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

/* Joins a unit's parts into its pieces at one depth, and returns how many there are. */
static size_t join_pieces(const struct grouping *grouping, const struct unit *unit,
                          uint32_t depth) {
    const uint32_t *parts = unit->parts.items;
    uint32_t *sets = grouping->sets;
    size_t pieces = 0;
    for (size_t i = 0; i < unit->parts.count; i++)
        sets[parts[i]] = grouping->leaders[parts[i]];
    for (size_t i = 0; i < unit->parts.count; i++) {
        const struct blocking_part *part = &grouping->graph->parts[parts[i]];
        uint32_t assembly = ancestor(grouping, parts[i], depth);
        for (size_t k = 0; assembly != NO_INDEX && k < part->touching.count; k++) {
            uint32_t other = part->touching.items[k];
            if (sets[other] != NO_INDEX && ancestor(grouping, other, depth) == assembly)
                sets_join(sets, parts[i], other);
        }
    }
    for (size_t i = 0; i < unit->parts.count; i++)
        pieces += sets_find(sets, parts[i]) == parts[i];
    return pieces;
}

void unit_split(const struct grouping *grouping, const struct unit *unit, unit_list *pieces) {
    struct task *task = grouping->graph->task;
    uint32_t depth = unit->depth;
    while (join_pieces(grouping, unit, depth) < 2 && unit->divisible)
        depth++;
    struct pair_map numbers = {0};
    for (size_t i = 0; i < unit->parts.count; i++) {
        uint32_t part = unit->parts.items[i];
        uint32_t *number = pair_map_at(task, &numbers, sets_find(grouping->sets, part), 0);
        if (*number == NO_INDEX) {
            *number = pieces->count;
            LIST_ADD(task, *pieces, (struct unit){.depth = depth + 1});
        }
        unit_add(grouping, &pieces->items[*number], part);
    }
    for (size_t i = 0; i < unit->parts.count; i++)
        grouping->sets[unit->parts.items[i]] = NO_INDEX;
    pair_map_finish(&numbers);
}
