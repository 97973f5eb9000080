#include <string.h>

#include "renderer/assembly/plan.h"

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
