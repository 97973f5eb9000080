#include "renderer/assembly/items/naming.h"

#include <string.h>
#include <strings.h>

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/hardware/words.h"
#include "renderer/base/text/text_set.h"

/* The name of the nearest sub-assembly round a piece that is not `other`; or NULL. */
static const char *holder_name(const struct tree *tree, uint32_t node, const char *other) {
    while ((node = tree->nodes[node].parent) != tree->root) {
        task_spend(tree->task, 10);
        if (tree->nodes[node].is_named && strcasecmp(tree->nodes[node].name, other) != 0)
            return tree->nodes[node].name;
    }
    return NULL;
}

/* Whether it is the largest in a sub-assembly that has a name, and the only one there with none. */
static bool is_main_body(const struct tree *tree, uint32_t node) {
    uint32_t parent = tree->nodes[node].parent;
    if (!tree->nodes[parent].is_named || tree_is_product(tree, parent))
        return false;
    FOR_EACH_CHILD(child, tree, parent)
    if (child != node &&
        (!tree->nodes[child].is_named ||
         strcasecmp(tree->nodes[child].name, tree->nodes[parent].name) == 0 ||
         bounds_radius(&tree->nodes[child].bounds) > bounds_radius(&tree->nodes[node].bounds)))
        return false;
    return true;
}

/* For one that has none: `M3x8 screw`, `Sun gears 35`, `Gripper part`; else as the file has it. */
static const char *invent_name(const struct tree *tree, const struct piece_draft *piece) {
    if (piece->kind != ITEM_PART)
        return hardware_name(tree->task, &piece->form, piece->kind, tree->mm);
    const char *own = tree->nodes[piece->node].name, *holder = holder_name(tree, piece->node, "");
    bool is_number = name_is_number(own);
    if (holder && !is_number && is_main_body(tree, piece->node))
        return holder;
    if (holder)
        return task_print(tree->task, "%s %s", holder, is_number ? own : "part");
    return strpbrk(own, "0123456789") ? own : "part";
}

static const char *color_name(struct color color) {
    static const struct {
        float below; /* hue, in degrees */
        const char *name;
    } hues[] = {{15, "red"},   {42, "orange"}, {70, "yellow"},  {165, "green"},
                {195, "cyan"}, {260, "blue"},  {300, "purple"}, {340, "pink"}};
    if (!color_is_set(color))
        return NULL;
    float most = fmaxf(color.r, fmaxf(color.g, color.b)),
          least = fminf(color.r, fminf(color.g, color.b));
    if (most - least < 0.15f)
        return most < 0.3f ? "black" : most > 0.85f ? "white" : "grey";
    float hue = fmodf(atan2f(sqrtf(3) * (color.g - color.b), 2 * color.r - color.g - color.b) *
                              180 / (float)M_PI +
                          360,
                      360);
    for (size_t i = 0; i < sizeof hues / sizeof *hues; i++)
        if (hue < hues[i].below)
            return hues[i].name;
    return "red";
}

/* What is tried, in turn, on items that have one name. */
enum distinction {
    BY_WRAPPER,
    BY_HARDWARE_SIZE,
    BY_MIRROR,
    BY_PART_NUMBER,
    BY_SIZE,
    BY_COLOR,
    BY_HOLDER,
    DISTINCTIONS
};

/* NULL if it has none. */
static const char *mark_of(const struct tree *tree, const struct item_draft *item,
                           enum distinction by) {
    const struct piece_draft *piece = item->first;
    if (item->given.name)
        return NULL;
    switch (by) {
    case BY_WRAPPER:
        return piece->wrapper_name;
    case BY_HARDWARE_SIZE:
        return piece->kind != ITEM_PART && !strstr(item->name, piece->size) ? piece->size : NULL;
    case BY_MIRROR:
        return piece->is_mirrored ? "mirrored" : NULL;
    case BY_PART_NUMBER:
        return piece->part_number[0] ? piece->part_number : NULL;
    case BY_SIZE:
        return piece->kind == ITEM_PART ? piece->size : NULL;
    case BY_COLOR:
        return color_name(piece->color);
    default:
        return piece->name ? holder_name(tree, piece->node, piece->name) : NULL;
    }
}

static const char *with_mark(struct task *task, const char *name, const char *mark,
                             bool has_marks) {
    return has_marks ? task_print(task, "%.*s, %s)", (int)strlen(name) - 1, name, mark)
                     : task_print(task, "%s (%s)", name, mark);
}

/* Marks the items of each name, if their marks differ. */
static void distinguish(struct drafts *drafts, enum distinction by, bool *has_marks) {
    struct task *task = drafts->tree->task;
    size_t count = drafts->items.count;
    struct group {
        const char *mark;
        bool differs;
    } *groups = task_zeroed(task, count, sizeof *groups);
    struct text_set names = {0};
    for (size_t i = 0; i < count; i++) {
        const char *mark = mark_of(drafts->tree, &drafts->items.items[i], by);
        struct group *group = &groups[text_set_number(task, &names, drafts->items.items[i].name)];
        mark = mark ? mark : "";
        group->differs |= group->mark && strcmp(group->mark, mark) != 0;
        group->mark = mark;
    }
    for (size_t i = 0; i < count; i++) {
        struct item_draft *item = &drafts->items.items[i];
        const char *mark = groups[text_set_number(task, &names, item->name)].differs
                               ? mark_of(drafts->tree, item, by)
                               : NULL;
        if (mark)
            item->name = by == BY_WRAPPER ? mark : with_mark(task, item->name, mark, has_marks[i]);
        has_marks[i] |= mark && by != BY_WRAPPER;
    }
    text_set_finish(&names);
    pool_free(groups);
}

/* The last resort. A letter would run out, and a bare number looks like the mark of a copy. */
static void number_types(struct drafts *drafts, const bool *has_marks) {
    struct task *task = drafts->tree->task;
    size_t count = drafts->items.count;
    struct text_set names = {0};
    struct use {
        uint32_t items, types;
    } *uses = task_zeroed(task, count, sizeof *uses);
    for (size_t i = 0; i < count; i++)
        uses[text_set_number(task, &names, drafts->items.items[i].name)].items++;
    for (size_t i = 0; i < count; i++) {
        struct item_draft *item = &drafts->items.items[i];
        struct use *use = &uses[text_set_number(task, &names, item->name)];
        const char *plain = item->name;
        for (size_t known = names.texts.count;
             use->items > 1 && !item->given.name && names.texts.count == known;)
            text_set_number(task, &names,
                            item->name =
                                with_mark(task, plain, task_print(task, "type %u", ++use->types),
                                          has_marks[i]));
    }
    text_set_finish(&names);
    pool_free(uses);
}

void name_items(struct drafts *drafts) {
    for (size_t i = 0; i < drafts->items.count; i++) {
        struct item_draft *item = &drafts->items.items[i];
        item->name = item->given.name ? item->given.name->name
                     : item->name     ? item->name
                                      : invent_name(drafts->tree, item->first);
    }
    bool *has_marks = task_zeroed(drafts->tree->task, drafts->items.count, sizeof *has_marks);
    for (enum distinction by = 0; by < DISTINCTIONS; by++)
        distinguish(drafts, by, has_marks);
    number_types(drafts, has_marks);
    pool_free(has_marks);
}
