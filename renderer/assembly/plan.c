#include "renderer/assembly/plan.h"

#include <string.h>

#include "renderer/base/pair_map.h"

uint32_t *plan_groups(struct task *task, const struct item_table *items,
                      const struct plan_options *options, uint32_t *count) {
    uint32_t *groups = task_unset_indices(task, items->part_count);
    struct pair_map numbers = {0};
    *count = 0;
    for (uint32_t part = 0; part < items->part_count; part++) {
        if (!options->present[part] || items->piece_of_part[part] == NO_INDEX)
            continue;
        bool is_fixed = options->movable && !options->movable[part];
        uint32_t *number = pair_map_at(
            task, &numbers,
            is_fixed ? NO_INDEX : (options->rigid ? options->rigid : items->piece_of_part)[part],
            options->step_of_part ? options->step_of_part[part] : 0);
        groups[part] = *number = *number == NO_INDEX ? (*count)++ : *number;
    }
    pair_map_finish(&numbers);
    return groups;
}

static size_t packed_size(const struct assembly_plan *plan) {
    return sizeof *plan + plan->move_count * sizeof *plan->moves +
           plan->assembly_count * sizeof *plan->assemblies +
           plan->step_count * sizeof *plan->steps + plan->apart_count * sizeof *plan->apart +
           plan->part_count * sizeof *plan->parts;
}

bool plan_relocate(struct assembly_plan *plan, size_t bytes) {
    if (bytes < sizeof *plan || packed_size(plan) != bytes)
        return false;
    plan->bytes = bytes;
    plan->moves = (const void *)(plan + 1);
    plan->assemblies = (const void *)(plan->moves + plan->move_count);
    plan->steps = (const void *)(plan->assemblies + plan->assembly_count);
    plan->apart = (const void *)(plan->steps + plan->step_count);
    plan->parts = (const void *)(plan->apart + plan->apart_count);
    return true;
}

static void fill(const void *to, const void *from, size_t count, size_t size) {
    if (count)
        memcpy((void *)to, from, count * size);
}

struct assembly_plan *plan_pack(struct task *task, const struct assembly_plan *draft) {
    struct assembly_plan *plan = task_alloc_lasting(task, packed_size(draft));
    *plan = *draft;
    plan_relocate(plan, packed_size(draft));
    fill(plan->moves, draft->moves, draft->move_count, sizeof *draft->moves);
    fill(plan->assemblies, draft->assemblies, draft->assembly_count, sizeof *draft->assemblies);
    fill(plan->steps, draft->steps, draft->step_count, sizeof *draft->steps);
    fill(plan->apart, draft->apart, draft->apart_count, sizeof *draft->apart);
    fill(plan->parts, draft->parts, draft->part_count, sizeof *draft->parts);
    return plan;
}
