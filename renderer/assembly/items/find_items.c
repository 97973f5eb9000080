/* The stage from end to end: the tree, its wholes, their pieces, the items, and their numbers. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/identity.h"
#include "renderer/assembly/items/items.h"
#include "renderer/assembly/items/naming.h"
#include "renderer/assembly/items/pieces.h"
#include "renderer/assembly/items/rules.h"
#include "renderer/assembly/items/screw_solids.h"
#include "renderer/assembly/items/wholes.h"
#include "renderer/geometry/units.h"

/* How many parts would be metric screws, were a unit this many millimetres. */
static uint32_t count_screws(const struct tree *tree, double mm) {
    uint32_t count = 0;
    for (uint32_t leaf = tree->table->assembly_count; leaf < tree->root; leaf++) {
        struct profile profile =
            tree->nodes[leaf].set.count ? tree_form(tree, leaf).profile : (struct profile){0};
        count += profile_is_of_screw(&profile) && metric_thread(profile.hardware.diameter * mm) > 0;
    }
    return count;
}

/* glTF calls millimetres metres, and STL and OBJ may be in metres. Screws tell which. */
static double guess_unit(const struct tree *tree, double declared) {
    double across = 2 * tree->table->radius * declared;
    double other = declared == 1000 && across > 20000 ? 1
                   : declared == 1 && across < 2      ? 1000
                                                      : declared;
    return other != declared && count_screws(tree, other) >= 2 && !count_screws(tree, declared)
               ? other
               : declared;
}

static enum item_kind kind_of(const struct item_draft *item) {
    return item->given.kind ? item->given.kind->kind : item->first ? item->first->kind : ITEM_PART;
}

static struct item item_of(const struct item_draft *draft) {
    const struct piece_draft *piece = draft->first;
    return (struct item){
        draft->given.number ? draft->given.number->number : 0,
        draft->name,
        piece ? piece->size : "",
        piece ? piece->part_number : "",
        kind_of(draft),
        piece != NULL,
        .quantity = piece || !draft->given.name->quantity ? 1 : draft->given.name->quantity};
}

struct row {
    struct item item;
    const char *folded;    /* its name in lower case */
    uint32_t draft, model; /* the second is NO_INDEX if it is not modelled */
};

/* A file's own order has no part in it, so that a revision changes few numbers. */
static int compare_kinds_and_names(const void *left, const void *right) {
    const struct row *a = left, *b = right;
    if (a->model != b->model)
        return a->model < b->model ? -1 : 1;
    if (a->item.kind != b->item.kind)
        return a->item.kind < b->item.kind ? -1 : 1;
    int order = strverscmp(a->folded, b->folded);
    return order ? order : (a->draft > b->draft) - (a->draft < b->draft);
}

static int compare_numbers(const void *left, const void *right) {
    const struct row *a = left, *b = right;
    return (a->item.number > b->item.number) - (a->item.number < b->item.number);
}

/* By rising number. Those that the job gives stay, and the rest fill in round them. */
static struct row *number_rows(const struct drafts *drafts, struct item_rules rules) {
    struct task *task = drafts->tree->task;
    size_t count = drafts->items.count;
    struct row *rows = task_alloc(task, count, sizeof *rows);
    /* The number of an item that has gone is not given to another. */
    bool *taken = task_zeroed(task, count + rules.count + 1, sizeof *taken);
    for (size_t i = 0; i < rules.count; i++)
        if ((size_t)rules.each[i].number <= count + rules.count)
            taken[rules.each[i].number] = true;
    for (uint32_t i = 0; i < count; i++) {
        char *folded = task_print(task, "%s", drafts->items.items[i].name);
        for (char *at = folded; *at; at++)
            *at = (char)tolower((unsigned char)*at);
        rows[i] = (struct row){item_of(&drafts->items.items[i]), folded, i,
                               drafts->items.items[i].first
                                   ? tree_model(drafts->tree, drafts->items.items[i].first->node)
                                   : NO_INDEX};
    }
    qsort(rows, count, sizeof *rows, compare_kinds_and_names);
    for (uint32_t i = 0, next = 0; i < count; i++)
        while (!rows[i].item.number)
            rows[i].item.number = taken[++next] ? 0 : next;
    qsort(rows, count, sizeof *rows, compare_numbers);
    return rows;
}

static int compare_parts(const void *left, const void *right) {
    return (*(const uint32_t *)left > *(const uint32_t *)right) -
           (*(const uint32_t *)left < *(const uint32_t *)right);
}

static struct item_piece piece_of(const struct tree *tree, const struct piece_draft *draft,
                                  uint32_t item) {
    const struct node *node = &tree->nodes[draft->node], *parent = &tree->nodes[node->parent];
    /* The solids of a screw go by their product's path. */
    if (tree_is_leaf(tree, draft->node) && node->set.count > 1 && parent->child_count == 1 &&
        node->parent != tree->root)
        node = parent;
    uint32_t number = (uint32_t)(node - tree->nodes);
    uint32_t *parts = task_copy(tree->task, node->set.parts, node->set.count, sizeof *parts);
    qsort(parts, node->set.count, sizeof *parts, compare_parts);
    const struct profile *profile = &draft->form.profile;
    bool has_axis = draft->kind == ITEM_PART || draft->kind == ITEM_MAGNET
                        ? profile->is_turned && profile->outline != OUTLINE_SQUARE
                        : profile->hardware.length > 0;
    return (struct item_piece){item,
                               node->path,
                               tree_is_leaf(tree, number) ? NO_INDEX : number,
                               node->parent == tree->root ? NO_INDEX : node->parent,
                               parts,
                               node->set.count,
                               node->bounds,
                               has_axis,
                               has_axis ? profile->hardware : (struct hardware){.length = 0}};
}

static struct item_table *tabulate(const struct drafts *drafts, struct item_rules rules,
                                   bool unit_is_known) {
    const struct tree *tree = drafts->tree;
    struct task *task = tree->task;
    const struct row *rows = number_rows(drafts, rules);
    struct item *items = task_alloc(task, drafts->items.count, sizeof *items);
    uint32_t *places = task_alloc(task, drafts->items.count, sizeof *places);
    for (uint32_t i = 0; i < drafts->items.count; i++)
        items[places[rows[i].draft] = i] = rows[i].item;
    struct item_piece *pieces = task_alloc(task, drafts->pieces.count, sizeof *pieces);
    for (size_t i = 0; i < drafts->pieces.count; i++)
        pieces[i] = piece_of(tree, &drafts->pieces.items[i], places[drafts->pieces.items[i].item]);
    const char **names = task_alloc(task, tree->table->assembly_count, sizeof *names);
    for (uint32_t i = 0; i < tree->table->assembly_count; i++) {
        const char *name = tree_name(tree, i);
        names[i] = name ? name : tree->nodes[i].name;
    }
    struct item_table draft = {0,
                               drafts->items.count,
                               drafts->pieces.count,
                               tree->table->count,
                               items,
                               pieces,
                               NULL,
                               names,
                               tree_product_name(tree),
                               tree->mm,
                               unit_is_known};
    return item_table_pack(task, &draft, tree->table->assembly_count);
}

struct search {
    const struct scene *scene;
    const struct part_table *table;
    struct item_rules rules;
    struct item_table *found;
};

static void search_for_items(struct task *task, void *context) {
    struct search *search = context;
    const struct scene_item *first = search->scene->items;
    struct tree tree = tree_create(task, search->scene, search->table);
    double declared = model_unit_millimetres(first->model, first->spec->unit);
    bool is_given = first->spec->unit != UNIT_AUTO;
    tree.mm = is_given ? declared : guess_unit(&tree, declared);
    struct matched_rules matched = rules_match(&tree, search->rules);
    tree_link(&tree, screw_solids_join(&tree, rules_keep_apart(&tree, &matched)));
    wholes_guess(&tree);
    rules_set_wholes(&tree, &matched);
    struct drafts drafts = {.tree = &tree};
    pieces_list(&drafts);
    rules_give(&drafts, &matched);
    pieces_describe(&drafts);
    identify_items(&drafts);
    rules_give_items(&drafts, search->rules);
    name_items(&drafts);
    search->found = tabulate(&drafts, search->rules,
                             is_given || (first->model->unit > 0 && tree.mm == declared));
}

struct item_table *items_find(struct task *task, const struct scene *scene,
                              const struct part_table *table, struct item_rules rules) {
    struct search search = {scene, table, rules, NULL};
    task_run_within(task, search_for_items, &search);
    return search.found;
}
