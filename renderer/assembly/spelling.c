#include "renderer/assembly/spelling.h"

struct speller {
    struct piece_finder *finder;
    const struct assembly_plan *plan;
    const bool *present;
    pattern_list assembly_names;
    bool *is_added;     /* by piece */
    index_list *pieces; /* by item: those that the step in hand adds */
};

static void spell_fitting(struct speller *speller, const struct plan_step *step,
                          const struct plan_move *first, pattern_list *add) {
    const struct assembly_plan *plan = speller->plan;
    const struct plan_move *moves = plan->moves + step->first_move,
                           *end = moves + step->all_move_count;
    uint32_t count = 0;
    for (const struct plan_move *move = moves; move < end; move++) {
        if (move < first && move->assembly == first->assembly)
            return;
        count += move->assembly == first->assembly;
    }
    if (count == plan->assemblies[first->assembly].count) {
        LIST_ADD(speller->finder->task, *add, plan->assemblies[first->assembly].name);
        return;
    }
    for (const struct plan_move *move = first; move < end; move++) {
        uint32_t piece = speller->finder->items->piece_of_part[plan->parts[move->first_part]];
        if (move->assembly == first->assembly)
            pieces_spell(speller->finder, list_of_one(&piece), speller->present,
                         speller->assembly_names, add);
    }
}

static pattern_list spell_step(struct speller *speller, const struct plan_step *step) {
    const struct item_table *items = speller->finder->items;
    const struct assembly_plan *plan = speller->plan;
    const struct plan_move *moves = plan->moves + step->first_move,
                           *end = moves + step->all_move_count;
    pattern_list add = {0};
    for (const struct plan_move *move = moves; move < end; move++)
        for (uint32_t i = 0; move->piece != NO_INDEX && i < move->part_count; i++) {
            uint32_t piece = items->piece_of_part[plan->parts[move->first_part + i]];
            if (!speller->is_added[piece])
                LIST_ADD(speller->finder->task, speller->pieces[items->pieces[piece].item], piece);
            speller->is_added[piece] = true;
        }
    for (const struct plan_move *move = moves; move < end; move++) {
        if (move->piece == NO_INDEX)
            spell_fitting(speller, step, move, &add);
        for (uint32_t i = 0; move->piece != NO_INDEX && i < move->part_count; i++) {
            index_list *pieces =
                &speller->pieces[item_of_part(items, plan->parts[move->first_part + i]) -
                                 items->items];
            list_sort(*pieces);
            if (pieces->count)
                pieces_spell(speller->finder, *pieces, speller->present, speller->assembly_names,
                             &add);
            pieces->count = 0;
        }
    }
    return add;
}

pattern_list *spell_steps(struct piece_finder *finder, const struct assembly_plan *plan,
                          const bool *present) {
    struct task *task = finder->task;
    struct speller speller = {
        finder, plan, present,
        .is_added = task_zeroed(task, finder->items->piece_count, sizeof(bool)),
        .pieces = task_zeroed(task, finder->items->item_count, sizeof(index_list))};
    pattern_list *adds = task_alloc(task, plan->step_count, sizeof *adds);
    for (uint32_t i = 1; i < plan->assembly_count; i++)
        LIST_ADD(task, speller.assembly_names, plan->assemblies[i].name);
    for (uint32_t i = 0; i < plan->step_count; i++)
        adds[i] = spell_step(&speller, &plan->steps[i]);
    return adds;
}
