/*
 * Pieces are one item if they agree in name, colour and shape. Hardware need only agree in size, as
 * one copy may have a thread and another none. A piece with no name goes with a named one of its
 * shape, and those that the job gives one name are one item whatever they are.
 */
#include "renderer/assembly/items/identity.h"

#include <string.h>
#include <strings.h>

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/hardware/words.h"
#include "renderer/base/sets.h"
#include "renderer/base/text/text_set.h"

enum { SEVERAL = NO_INDEX - 1 };

struct sorter {
    struct task *task;
    struct drafts *drafts;
    uint32_t *sets;
    struct text_set texts;
    struct pair_map firsts; /* the first piece with two such texts or numbers */
    uint32_t most_serial;
};

static uint32_t number_of(struct sorter *sorter, const char *text) {
    return text_set_number(sorter->task, &sorter->texts, text);
}

/* Stock hardware is coloured at whim, and magnets by their poles. */
static bool color_matters(const struct piece_draft *piece) {
    return piece->kind != ITEM_MAGNET &&
           !(piece->kind != ITEM_PART && piece->name && name_thread(piece->name).diameter > 0);
}

static const char *color_text(struct task *task, struct color color) {
    if (!color_is_set(color))
        return "";
    return task_print(task, "%ld %ld %ld", lrintf(color.r * 50), lrintf(color.g * 50),
                      lrintf(color.b * 50));
}

static uint32_t shape_of(struct sorter *sorter, const struct piece_draft *piece) {
    const struct node *node = &sorter->drafts->tree->nodes[piece->node];
    return number_of(sorter,
                     task_print(sorter->task, "shape %u %u", node->signature, node->set.count));
}

/* What stands for its shape where copies may be modelled differently. */
static uint32_t size_of(struct sorter *sorter, const struct piece_draft *piece) {
    const struct tree *tree = sorter->drafts->tree;
    uint32_t parts = tree->nodes[piece->node].set.count;
    if (piece->kind == ITEM_PART)
        return parts > 1 && piece->name
                   ? number_of(sorter, task_print(sorter->task, "whole %u %s", parts, piece->size))
                   : shape_of(sorter, piece);
    bool is_sized = piece->name && name_thread(piece->name).length > 0;
    return number_of(sorter,
                     is_sized ? piece->size
                              : hardware_name(sorter->task, &piece->form, piece->kind, tree->mm));
}

static const char *key_of(struct sorter *sorter, const struct piece_draft *piece) {
    struct task *task = sorter->task;
    bool is_code = piece->part_number[0] && name_has_code(piece->part_number) &&
                   !strchr(piece->part_number, ' ');
    return task_print(
        task, "%s|%s|%s",
        piece->name ? name_key(task, piece->name, sorter->most_serial, piece->kind != ITEM_PART)
                    : "",
        color_matters(piece) ? color_text(task, piece->color) : "",
        is_code ? piece->part_number : "");
}

static void join_by(struct sorter *sorter, uint32_t piece, uint32_t first, uint32_t second) {
    uint32_t *earlier = pair_map_at(sorter->task, &sorter->firsts, first, second);
    *earlier = *earlier == NO_INDEX ? piece : *earlier;
    sets_join(sorter->sets, *earlier, piece);
}

static void join_copies(struct sorter *sorter) {
    for (uint32_t i = 0; i < sorter->drafts->pieces.count; i++) {
        const struct piece_draft *piece = &sorter->drafts->pieces.items[i];
        uint32_t key = number_of(sorter, key_of(sorter, piece));
        join_by(sorter, i, key, shape_of(sorter, piece));
        join_by(sorter, i, key, size_of(sorter, piece));
    }
}

/* The one named item that looks like a piece, or NO_INDEX, or SEVERAL. */
static uint32_t *look_alike(struct sorter *sorter, struct pair_map *named,
                            const struct piece_draft *piece) {
    const struct tree *tree = sorter->drafts->tree;
    if (piece->kind == ITEM_MAGNET)
        return pair_map_at(tree->task, named, number_of(sorter, piece->size), NO_INDEX);
    return pair_map_at(tree->task, named, shape_of(sorter, piece),
                       number_of(sorter, color_text(tree->task, piece->color)));
}

static void adopt_nameless(struct sorter *sorter) {
    const struct piece_draft *pieces = sorter->drafts->pieces.items;
    uint32_t count = sorter->drafts->pieces.count;
    struct pair_map named = {0};
    for (uint32_t i = 0; i < count; i++)
        if (pieces[i].name) {
            uint32_t *owner = look_alike(sorter, &named, &pieces[i]),
                     set = sets_find(sorter->sets, i);
            *owner = *owner == NO_INDEX || *owner == set ? set : SEVERAL;
        }
    /* Each set of nameless pieces goes to one owner, or it would join two named items. */
    uint32_t *owners = task_unset_indices(sorter->task, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t owner = pieces[i].name ? NO_INDEX : *look_alike(sorter, &named, &pieces[i]);
        if (owner < SEVERAL)
            owners[sets_find(sorter->sets, i)] = owner;
    }
    for (uint32_t i = 0; i < count; i++)
        if (owners[i] != NO_INDEX)
            sets_join(sorter->sets, i, owners[i]);
    pool_free(owners);
    pair_map_finish(&named);
}

/* By set, the name that its pieces share. */
static const char **share_names(const struct sorter *sorter) {
    const char **names = task_zeroed(sorter->task, sorter->drafts->pieces.count, sizeof *names);
    for (uint32_t i = 0; i < sorter->drafts->pieces.count; i++) {
        const char *own = sorter->drafts->pieces.items[i].name,
                   **name = &names[sets_find(sorter->sets, i)];
        if (own)
            *name = *name ? name_shared(sorter->task, *name, own, sorter->most_serial) : own;
    }
    return names;
}

/* A rule that only confirms an item's name for some of its pieces does not part them from the rest.
 */
static void spread_confirmed_names(const struct sorter *sorter, const char **names) {
    struct piece_draft *pieces = sorter->drafts->pieces.items;
    size_t count = sorter->drafts->pieces.count;
    const struct item_rule **rules = task_zeroed(sorter->task, count, sizeof(struct item_rule *));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t set = sets_find(sorter->sets, i);
        if (pieces[i].given.name && names[set] &&
            strcasecmp(pieces[i].given.name->name, names[set]) == 0)
            rules[set] = pieces[i].given.name;
    }
    for (uint32_t i = 0; i < count; i++)
        if (!pieces[i].given.name)
            pieces[i].given.name = rules[sets_find(sorter->sets, i)];
    pool_free(rules);
}

void identify_items(struct drafts *drafts) {
    struct task *task = drafts->tree->task;
    uint32_t count = drafts->pieces.count;
    /* A number up to twice the count of pieces is taken for a serial, as some get deleted. */
    struct sorter sorter = {task, drafts, sets_create(task, count), .most_serial = 2 * count};
    join_copies(&sorter);
    adopt_nameless(&sorter);
    const char **names = share_names(&sorter);
    spread_confirmed_names(&sorter, names);
    struct pair_map items = {0};
    for (uint32_t i = 0; i < count; i++) {
        struct piece_draft *piece = &drafts->pieces.items[i];
        uint32_t set = sets_find(sorter.sets, i);
        uint32_t *item =
            piece->given.name
                ? pair_map_at(task, &items, number_of(&sorter, piece->given.name->name), 1)
                : pair_map_at(task, &items, set, 0);
        if (*item == NO_INDEX) {
            *item = drafts->items.count;
            LIST_ADD(task, drafts->items, (struct item_draft){piece, .name = names[set]});
        }
        struct item_draft *draft = &drafts->items.items[piece->item = *item];
        draft->first = piece->name && !draft->first->name ? piece : draft->first;
    }
    pair_map_finish(&items);
    pair_map_finish(&sorter.firsts);
    text_set_finish(&sorter.texts);
    pool_free(sorter.sets);
    pool_free(names);
}
