#include "renderer/assembly/steps.h"

#include <string.h>

#include "renderer/assembly/tuning.h"

static void flatten(struct task *task, const struct sequence *sequence, struct sequence *flat) {
    const struct removal *removals = sequence->removals.items;
    for (size_t i = 0, count = sequence->removals.count; i < count; i++) {
        struct removal removal = removals[i];
        bool repeated = (i > 0 && removals[i - 1].batch == removal.batch) ||
                        (i + 1 < count && removals[i + 1].batch == removal.batch);
        bool opened = removal.inner && removal.buildable_in_place && !repeated;
        removal.group = opened ? removal.inner->base : removal.group;
        removal.inner = NULL;
        LIST_ADD(task, flat->removals, removal);
        if (opened)
            flatten(task, removals[i].inner, flat);
    }
}

/* A run of removals. */
struct step {
    size_t end;
    uint32_t kinds;
    double size; /* the sum of one radius for each kind */
};

/* The first of the two adjacent steps of least total size; `count` if no pair may be merged. */
static size_t choose_merge(const struct step *steps, size_t count, uint32_t most_kinds) {
    size_t best = count;
    for (size_t i = 0; i + 1 < count; i++)
        if (steps[i].kinds + steps[i + 1].kinds <= most_kinds &&
            (best == count ||
             steps[i].size + steps[i + 1].size < steps[best].size + steps[best + 1].size))
            best = i;
    return best;
}

struct sequence steps_plan(struct blocking *graph, const struct sequence *sequence) {
    struct task *task = graph->task;
    struct sequence flat = {.base = sequence->base};
    flatten(task, sequence, &flat);
    sequence_postpone_floating(graph, &flat);
    struct removal *removals = flat.removals.items;
    struct step *steps = task_alloc(task, flat.removals.count, sizeof *steps);
    size_t count = 0;
    for (size_t i = 0; i < flat.removals.count; i++) {
        if (i == 0 || (removals[i].group.signature != removals[i - 1].group.signature &&
                       removals[i].batch != removals[i - 1].batch))
            steps[count++] = (struct step){0, 1, bounds_radius(&removals[i].group.bounds)};
        steps[count - 1].end = i + 1;
    }
    for (; count >= figure_tuning.preferred_steps; count--, task_spend(task, count)) {
        size_t at = choose_merge(steps, count, figure_tuning.most_removals_in_a_step);
        if (at == count && count >= figure_tuning.most_steps)
            at = choose_merge(steps, count, UINT32_MAX);
        if (at == count)
            break;
        steps[at + 1].kinds += steps[at].kinds;
        steps[at + 1].size += steps[at].size;
        memmove(&steps[at], &steps[at + 1], (count - at - 1) * sizeof *steps);
    }
    for (size_t step = 0, i = 0; step < count; step++)
        for (; i < steps[step].end; i++)
            removals[i].step = step + 1;
    pool_free(steps);
    return flat;
}
