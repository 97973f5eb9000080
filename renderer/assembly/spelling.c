#include "renderer/assembly/spelling.h"

#include <string.h>

#include "renderer/figure/parts/names.h"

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

static uint32_t node_of_piece(const struct part_table *table, const struct item_piece *piece) {
    return piece->assembly != NO_INDEX ? piece->assembly : table->assembly_count + piece->parts[0];
}

/*
 * As a rule reads its selector: a match inside a whole piece does not count, nor does one of a
 * sub-assembly that holds another match.
 */
static bool selects_only(struct piece_finder *finder, pattern_list patterns, uint32_t item) {
    const struct part_table *table = finder->table;
    const struct item_table *items = finder->items;
    bool *nodes = task_zeroed(finder->task, table->assembly_count + table->count, sizeof *nodes),
         is_exact = true;
    EACH (pattern, patterns)
        select_pattern(finder->matcher, *pattern, true, nodes);
    for (const struct item_piece *piece = items->pieces; piece < items->pieces + items->piece_count;
         piece++)
        for (uint32_t at = piece->parent; nodes[node_of_piece(table, piece)] && at != NO_INDEX;
             at = table->assemblies[at].parent)
            nodes[at] = false;
    for (const struct item_piece *piece = items->pieces; piece < items->pieces + items->piece_count;
         piece++) {
        is_exact &= nodes[node_of_piece(table, piece)] == (piece->item == item);
        for (uint32_t at = piece->parent; at != NO_INDEX; at = table->assemblies[at].parent)
            is_exact &= !nodes[at];
    }
    pool_free(nodes);
    return is_exact;
}

/* Its cleaned name, under so many of its parents' names. */
static const char *cleaned_path(struct piece_finder *finder, const struct item_piece *piece,
                                int parents) {
    const struct part_table *table = finder->table;
    struct task *task = finder->task;
    const char *name = piece->assembly != NO_INDEX ? table->assemblies[piece->assembly].name
                                                   : table->parts[piece->parts[0]].name;
    const char *path = pattern_literal(task, name_cleaned(task, name));
    uint32_t at = piece->parent;
    for (int i = 0; i < parents && at != NO_INDEX; i++, at = table->assemblies[at].parent)
        path =
            task_print(task, "%s/%s",
                       pattern_literal(task, name_cleaned(task, table->assemblies[at].name)), path);
    return parents && at != NO_INDEX ? task_print(task, "*/%s", path) : path;
}

static void add_once(struct task *task, pattern_list *patterns, const char *pattern) {
    EACH (each, *patterns)
        if (!strcmp(*each, pattern))
            return;
    LIST_ADD(task, *patterns, pattern);
}

pattern_list spell_item(struct piece_finder *finder, uint32_t index) {
    enum { MOST_PARENTS = 3, MOST_PATTERNS = 4 };
    const struct item *item = &finder->items->items[index];
    pattern_list patterns = {0};
    for (int parents = 0; item->is_modelled && parents <= MOST_PARENTS + 1; parents++) {
        for (uint32_t i = 0; i < item->quantity && patterns.count <= MOST_PATTERNS; i++) {
            const struct item_piece *piece = &finder->items->pieces[item->pieces[i]];
            add_once(finder->task, &patterns,
                     parents <= MOST_PARENTS ? cleaned_path(finder, piece, parents)
                                             : pattern_literal(finder->task, piece->path));
        }
        if (patterns.count <= MOST_PATTERNS && selects_only(finder, patterns, index))
            return patterns;
        patterns.count = 0;
    }
    return patterns;
}
