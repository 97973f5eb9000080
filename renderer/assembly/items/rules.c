#include "renderer/assembly/items/rules.h"

#include <stdio.h>

#include "renderer/figure/parts/select.h"

static _Noreturn void fail_at(struct task *task, size_t rule, const char *key) {
    error_point_at(task->error, "/figure/items/%zu/%s", rule, key);
    task_fail(task);
}

/* NULL if nothing matches. */
static bool *select_any(const struct tree *tree, struct matcher *matcher, struct selector parts) {
    bool *nodes = task_zeroed(tree->task, tree->table->assembly_count + tree->table->count,
                              sizeof *nodes),
         found = false;
    for (size_t i = 0; i < parts.count; i++)
        found |= select_pattern(matcher, parts.patterns[i], true, nodes);
    return found ? nodes : NULL;
}

struct matched_rules rules_match(const struct tree *tree, struct item_rules rules) {
    struct matched_rules matched = {rules, task_zeroed(tree->task, rules.count, sizeof(bool *))};
    struct matcher *matcher = rules.count ? matcher_create(tree->task, tree->table) : NULL;
    for (size_t i = 0; i < rules.count; i++) {
        struct selector parts = rules.each[i].parts;
        char pointer[48];
        snprintf(pointer, sizeof pointer, "/figure/items/%zu/parts", i);
        if (parts.count && rules.may_be_stale && rules.each[i].number)
            matched.matches[i] = select_any(tree, matcher, parts);
        else if (parts.count)
            matched.matches[i] = select_nodes(
                matcher, (struct part_selector){parts.patterns, parts.count, pointer}, true);
    }
    if (matcher)
        matcher_destroy(matcher);
    return matched;
}

bool *rules_keep_apart(const struct tree *tree, const struct matched_rules *matched) {
    const struct part_table *table = tree->table;
    bool *apart = task_zeroed(tree->task, table->count, sizeof *apart);
    for (size_t i = 0; i < matched->rules.count; i++) {
        const bool *matches = matched->matches[i];
        enum choice whole = matched->rules.each[i].whole;
        for (uint32_t part = 0; matches && whole != CHOICE_AUTO && part < table->count; part++) {
            uint32_t parent = table->parts[part].parent;
            if ((parent != NO_INDEX && matches[parent]) || matches[table->assembly_count + part])
                apart[part] = whole == CHOICE_NO || parent == NO_INDEX || !matches[parent];
        }
    }
    return apart;
}

/* By node: whether it lies under one that is marked, or is whole if `marked` is NULL. */
static bool *find_below(const struct tree *tree, const bool *marked) {
    bool *below = task_zeroed(tree->task, tree->root, sizeof *below);
    for (uint32_t i = 0; i < tree->root; i++) {
        uint32_t parent = tree->nodes[i].parent;
        below[i] = parent != tree->root &&
                   (below[parent] || (marked ? marked[parent] : tree->nodes[parent].is_whole));
    }
    task_spend(tree->task, tree->root);
    return below;
}

/* By node: whether one that is marked lies under it. */
static bool *find_above(const struct tree *tree, const bool *marked) {
    bool *above = task_zeroed(tree->task, tree->root + 1, sizeof *above);
    for (uint32_t i = tree->root; i-- > 0;)
        above[tree->nodes[i].parent] |= above[i] || marked[i];
    return above;
}

static void open_above(struct tree *tree, const bool *matches) {
    bool *above = find_above(tree, matches);
    for (uint32_t i = 0; i < tree->table->assembly_count; i++)
        tree->nodes[i].is_whole &= !above[i];
    pool_free(above);
}

/* Of matches within matches, the outermost is the piece. */
static void make_whole(struct tree *tree, bool *matches) {
    bool *below = find_below(tree, matches);
    for (uint32_t i = 0; i < tree->root; i++) {
        matches[i] &= !below[i];
        tree->nodes[i].is_whole |= matches[i];
    }
    open_above(tree, matches);
    pool_free(below);
}

static void open_up(struct tree *tree, const bool *matches, const char *name) {
    bool *opened = task_zeroed(tree->task, tree->root + 1, sizeof *opened);
    for (uint32_t i = 0; i < tree->table->assembly_count; i++) {
        struct node *node = &tree->nodes[i];
        opened[i] =
            matches[i] || (opened[node->parent] && tree->nodes[node->parent].child_count == 1);
        node->is_whole &= !opened[i];
        node->name = name && matches[i] ? name : node->name;
        node->is_named |= name && matches[i];
    }
    open_above(tree, matches);
    pool_free(opened);
}

/* By node: whether it is one piece or holds only copies of one. */
static bool *find_uniform(const struct tree *tree) {
    bool *uniform = task_alloc(tree->task, tree->root, sizeof *uniform);
    for (uint32_t i = tree->root; i-- > 0;) {
        const struct node *node = &tree->nodes[i];
        uniform[i] = true;
        FOR_EACH_CHILD(child, tree, i)
        uniform[i] &= node->is_whole ||
                      (uniform[child] &&
                       tree->nodes[child].signature == tree->nodes[node->first_child].signature);
    }
    return uniform;
}

/*
 * A rule that says nothing of wholeness opens a piece only if it matches nothing outside one. To
 * name or number a sub-assembly of different things makes it one piece, unless a match lies in it:
 * a sub-assembly often has the name of its main part.
 */
static void imply_wholeness(struct tree *tree, const struct item_rule *rule, bool *matches) {
    bool *inside = find_below(tree, NULL), any_outside = false;
    for (uint32_t i = 0; i < tree->root; i++)
        any_outside |= matches[i] && !inside[i];
    if (!any_outside)
        open_above(tree, matches);
    for (uint32_t i = 0; any_outside && i < tree->root; i++)
        matches[i] &= !inside[i];
    bool *above = find_above(tree, matches), *uniform = find_uniform(tree);
    for (uint32_t i = 0; (rule->name || rule->number) && i < tree->table->assembly_count; i++) {
        matches[i] &= !above[i] || uniform[i];
        tree->nodes[i].is_whole |= matches[i] && !uniform[i];
    }
    pool_free(inside);
    pool_free(above);
    pool_free(uniform);
}

void rules_set_wholes(struct tree *tree, const struct matched_rules *matched) {
    const struct item_rule *rules = matched->rules.each;
    /* Where rules disagree, what one says outright stands. */
    for (size_t i = 0; i < matched->rules.count; i++)
        if (matched->matches[i] && rules[i].whole == CHOICE_AUTO)
            imply_wholeness(tree, &rules[i], matched->matches[i]);
    for (size_t i = 0; i < matched->rules.count; i++)
        if (matched->matches[i] && rules[i].whole == CHOICE_YES)
            make_whole(tree, matched->matches[i]);
        else if (matched->matches[i] && rules[i].whole == CHOICE_NO)
            open_up(tree, matched->matches[i], rules[i].name);
}

static bool selects(const struct tree *tree, const bool *matches, const bool *below,
                    uint32_t node) {
    bool found = matches[node] || below[node];
    struct part_set set = tree->nodes[node].set;
    for (uint32_t i = 0; tree_is_leaf(tree, node) && i < set.count; i++)
        found |= matches[tree->table->assembly_count + set.parts[i]];
    return found;
}

void rules_give(struct drafts *drafts, const struct matched_rules *matched) {
    const struct tree *tree = drafts->tree;
    for (size_t i = 0; i < matched->rules.count; i++) {
        const struct item_rule *rule = &matched->rules.each[i];
        const bool *matches = matched->matches[i];
        if (!matches)
            continue;
        bool *below = find_below(tree, matches), found = false;
        for (size_t k = 0; k < drafts->pieces.count; k++) {
            struct piece_draft *piece = &drafts->pieces.items[k];
            if (!selects(tree, matches, below, piece->node))
                continue;
            /* The name is then the opened sub-assembly's. */
            if (rule->name && !(rule->whole == CHOICE_NO && below[piece->node]))
                piece->given.name = rule;
            piece->given.number = rule->number ? rule : piece->given.number;
            piece->given.kind = rule->kind != ITEM_AUTO ? rule : piece->given.kind;
            found = true;
        }
        pool_free(below);
        if (found || !(rule->name || rule->number || rule->kind != ITEM_AUTO))
            continue;
        error_set(tree->task->error, ERROR_INVALID_VALUE,
                  "\"%.128s\" matches no piece: its parts have no surface, or lie in one that "
                  "another rule makes whole.",
                  rule->parts.patterns[0]);
        fail_at(tree->task, i, "parts");
    }
}

static const struct item_rule *later(const struct item_rule *a, const struct item_rule *b) {
    return !a || (b && b > a) ? b : a;
}

static void check_numbers(struct drafts *drafts, struct item_rules rules) {
    struct task *task = drafts->tree->task;
    uint32_t *owners = task_unset_indices(task, rules.count);
    for (size_t i = 0; i < drafts->items.count; i++) {
        struct item_draft *item = &drafts->items.items[i];
        if (!item->given.number)
            continue;
        size_t rule = (size_t)(item->given.number - rules.each);
        if (owners[rule] != NO_INDEX && rules.may_be_stale) {
            item->given.number = NULL;
            continue;
        }
        if (owners[rule] != NO_INDEX) {
            error_set(task->error, ERROR_INVALID_VALUE,
                      "The number %d is given to different items, such as \"%.128s\" and "
                      "\"%.128s\". Select one, or give them a name to make them one item.",
                      item->given.number->number,
                      drafts->tree->nodes[drafts->items.items[owners[rule]].first->node].path,
                      drafts->tree->nodes[item->first->node].path);
            fail_at(task, rule, "number");
        }
        owners[rule] = i;
    }
    pool_free(owners);
}

void rules_give_items(struct drafts *drafts, struct item_rules rules) {
    for (size_t i = 0; i < drafts->pieces.count; i++) {
        const struct given *own = &drafts->pieces.items[i].given;
        struct given *given = &drafts->items.items[drafts->pieces.items[i].item].given;
        if (own->number && given->number && own->number != given->number && !rules.may_be_stale) {
            error_set(drafts->tree->task->error, ERROR_INVALID_VALUE,
                      "\"%.128s\" and its copies are given both the number %d and %d. Give them "
                      "different names to make them two items.",
                      drafts->tree->nodes[drafts->pieces.items[i].node].path, given->number->number,
                      own->number->number);
            fail_at(drafts->tree->task, (size_t)(later(own->number, given->number) - rules.each),
                    "number");
        }
        *given = (struct given){later(given->name, own->name), later(given->number, own->number),
                                later(given->kind, own->kind)};
    }
    check_numbers(drafts, rules);
    for (size_t i = 0; i < rules.count; i++) {
        const struct item_rule *rule = &rules.each[i];
        if (!rule->parts.count)
            LIST_ADD(drafts->tree->task, drafts->items,
                     (struct item_draft){.given = {rule, rule->number ? rule : NULL,
                                                   rule->kind != ITEM_AUTO ? rule : NULL}});
    }
}
