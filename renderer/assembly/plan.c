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

static const void *append(char **end, const void *items, size_t count, size_t size) {
    void *start = *end;
    if (count)
        *end = mempcpy(start, items, count * size);
    return start;
}

struct assembly_plan *plan_pack(struct task *task, const struct assembly_plan *draft) {
    size_t bytes = sizeof *draft + draft->move_count * sizeof *draft->moves +
                   draft->assembly_count * sizeof *draft->assemblies +
                   draft->step_count * sizeof *draft->steps +
                   draft->apart_count * sizeof *draft->apart +
                   draft->part_count * sizeof *draft->parts;
    struct assembly_plan *plan = task_alloc_lasting(task, bytes);
    char *end = (char *)(plan + 1);
    *plan = *draft;
    plan->bytes = bytes;
    plan->moves = append(&end, draft->moves, draft->move_count, sizeof *draft->moves);
    plan->assemblies =
        append(&end, draft->assemblies, draft->assembly_count, sizeof *draft->assemblies);
    plan->steps = append(&end, draft->steps, draft->step_count, sizeof *draft->steps);
    plan->apart = append(&end, draft->apart, draft->apart_count, sizeof *draft->apart);
    plan->parts = append(&end, draft->parts, draft->part_count, sizeof *draft->parts);
    return plan;
}
