#include "renderer/figure/parts/select.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <wctype.h>

#include "renderer/figure/parts/names.h"

enum { SUGGESTIONS = 3, LONGEST_COMPARED = 96 };
/* Stands in a pattern for a `*` that is not escaped. No character has this code. */
enum { WILDCARD = 0x7fffffff };

/* Lower-case code points, ending in 0. */
typedef LIST(uint32_t) folded_text;

struct matcher {
    struct task *task;
    const struct part_table *table;
    locale_t *unicode; /* holds 0 where the system has no such locale: then only ASCII folds */
    folded_text pattern, text;
    struct scene_assembly *cleaned; /* by node, once they are wanted */
};

static void free_locale(void *memory) {
    if (*(locale_t *)memory)
        freelocale(*(locale_t *)memory);
}

static void fold(struct matcher *matcher, const char *text, folded_text *folded) {
    folded->count = 0;
    for (const unsigned char *byte = (const unsigned char *)text; *byte;) {
        uint32_t code = *byte++;
        int following = (code >= 0xc0) + (code >= 0xe0) + (code >= 0xf0);
        code &= following ? 0x3fu >> following : 0xffu;
        for (; following > 0 && (*byte & 0xc0) == 0x80; following--)
            code = code << 6 | (*byte++ & 0x3f);
        LIST_ADD(matcher->task, *folded,
                 code < 0x80         ? code + (code - 'A' < 26) * ('a' - 'A')
                 : *matcher->unicode ? towlower_l(code, *matcher->unicode)
                                     : towlower(code));
    }
    LIST_ADD(matcher->task, *folded, 0);
    task_spend(matcher->task, folded->count);
}

static void set_pattern(struct matcher *matcher, const char *pattern, bool escapes) {
    fold(matcher, pattern, &matcher->pattern);
    uint32_t *to = matcher->pattern.items;
    for (const uint32_t *from = to; *from; from++)
        *to++ = escapes && *from == '\\' && from[1] ? *++from : *from == '*' ? WILDCARD : *from;
    *to = 0;
}

/* On a mismatch only the last star takes one more character, so the time is at most m × n. */
static bool matches(struct matcher *matcher, const char *name) {
    fold(matcher, name, &matcher->text);
    const uint32_t *pattern = matcher->pattern.items, *text = matcher->text.items;
    const uint32_t *after_star = NULL, *retry = NULL;
    for (; *text; task_spend(matcher->task, 1)) {
        if (*pattern == WILDCARD) {
            after_star = ++pattern;
            retry = text;
        } else if (*pattern == *text) {
            pattern++;
            text++;
        } else if (after_star) {
            pattern = after_star;
            text = ++retry;
        } else {
            return false;
        }
    }
    while (*pattern == WILDCARD)
        pattern++;
    return !*pattern;
}

/* Sub-assemblies, then parts, as one list. */
static struct scene_assembly node_at(const struct part_table *table, uint32_t node) {
    if (node < table->assembly_count)
        return table->assemblies[node];
    const struct scene_part *part = &table->parts[node - table->assembly_count];
    return (struct scene_assembly){part->name, part->path, part->parent, part->part_number};
}

/* Levenshtein's distance, where leaving characters out is cheap: people type part of a name. */
static unsigned edit_distance(struct matcher *matcher, const char *name) {
    const unsigned omit = 1, change = 4;
    fold(matcher, name, &matcher->text);
    const uint32_t *pattern = matcher->pattern.items, *text = matcher->text.items;
    unsigned row[LONGEST_COMPARED + 1] = {0}, length = 0;
    for (; length < LONGEST_COMPARED && text[length]; length++)
        row[length + 1] = row[length] + omit;
    for (size_t i = 0; i < LONGEST_COMPARED && pattern[i]; i++) {
        unsigned diagonal = row[0];
        row[0] += change;
        for (unsigned j = 1; j <= length; j++) {
            unsigned best = diagonal + (pattern[i] == text[j - 1] ? 0 : change);
            diagonal = row[j];
            best = row[j] + change < best ? row[j] + change : best;
            row[j] = row[j - 1] + omit < best ? row[j - 1] + omit : best;
        }
        task_spend(matcher->task, length);
    }
    return row[length];
}

struct suggestion {
    const char *name;
    unsigned distance;
};

/* Keeps the nearest few different names, in order. */
static void suggest(struct suggestion *nearest, struct suggestion next) {
    for (int i = 0; i < SUGGESTIONS && next.name; i++) {
        if (nearest[i].name && strcmp(nearest[i].name, next.name) == 0)
            return;
        if (!nearest[i].name || next.distance < nearest[i].distance) {
            struct suggestion displaced = nearest[i];
            nearest[i] = next;
            next = displaced;
        }
    }
}

static _Noreturn void fail_unmatched(struct matcher *matcher, const char *pattern,
                                     const char *pointer) {
    const struct part_table *table = matcher->table;
    struct suggestion nearest[SUGGESTIONS] = {0};
    set_pattern(matcher, pattern, true);
    for (uint32_t i = 0; i < table->assembly_count + table->count; i++) {
        const char *name = strchr(pattern, '/') ? node_at(table, i).path : node_at(table, i).name;
        suggest(nearest, (struct suggestion){name, edit_distance(matcher, name)});
    }
    char list[SUGGESTIONS * 140] = "";
    for (int i = 0; i < SUGGESTIONS && nearest[i].name; i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s\"%.128s\"", i ? ", " : "",
                 nearest[i].name);
    error_set(matcher->task->error, ERROR_INVALID_VALUE,
              "No part or sub-assembly matches \"%.128s\". The nearest names are %s.", pattern,
              list);
    error_point_at(matcher->task->error, "%s", pointer ? pointer : "");
    task_fail(matcher->task);
}

static void clean_names(struct matcher *matcher) {
    const struct part_table *table = matcher->table;
    uint32_t count = table->assembly_count + table->count;
    matcher->cleaned = task_alloc(matcher->task, count, sizeof *matcher->cleaned);
    for (uint32_t i = 0; i < count; i++) {
        struct scene_assembly node = node_at(table, i);
        node.path = node.name = name_cleaned(matcher->task, node.name);
        if (node.parent != NO_INDEX)
            node.path = task_print(matcher->task, "%.512s/%s", matcher->cleaned[node.parent].path,
                                   node.name);
        matcher->cleaned[i] = node;
    }
}

static bool mark_matches(struct matcher *matcher, bool cleaned, bool *nodes) {
    const struct part_table *table = matcher->table;
    if (cleaned && !matcher->cleaned)
        clean_names(matcher);
    bool found = false;
    for (uint32_t i = 0; i < table->assembly_count + table->count; i++) {
        struct scene_assembly node = cleaned ? matcher->cleaned[i] : node_at(table, i);
        const char *alias =
            i < table->assembly_count ? NULL : table->parts[i - table->assembly_count].alias;
        if (matches(matcher, node.name) || matches(matcher, node.path) ||
            (alias && matches(matcher, alias)))
            found = nodes[i] = true;
    }
    return found;
}

/* A name may itself hold a backslash, so the pattern is also tried with none as an escape. */
bool select_pattern(struct matcher *matcher, const char *pattern, bool with_copies, bool *nodes) {
    set_pattern(matcher, pattern, false);
    bool found = strchr(pattern, '\\') && mark_matches(matcher, false, nodes);
    set_pattern(matcher, pattern, true);
    found = found || mark_matches(matcher, false, nodes);
    return ((with_copies || !found) && mark_matches(matcher, true, nodes)) || found;
}

struct matcher *matcher_create(struct task *task, const struct part_table *table) {
    struct matcher *matcher = task_alloc(task, 1, sizeof *matcher);
    *matcher =
        (struct matcher){task, table, .unicode = task_guard(task, sizeof(locale_t), free_locale)};
    *matcher->unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return matcher;
}

void matcher_destroy(struct matcher *matcher) {
    pool_free(matcher->unicode);
    pool_free(matcher->pattern.items);
    pool_free(matcher->text.items);
    pool_free(matcher);
}

bool *select_nodes(struct matcher *matcher, struct part_selector selector, bool with_copies) {
    const struct part_table *table = matcher->table;
    bool *nodes = task_zeroed(matcher->task, table->assembly_count + table->count, sizeof *nodes);
    for (size_t i = 0; i < selector.count; i++)
        if (!select_pattern(matcher, selector.patterns[i], with_copies, nodes))
            fail_unmatched(matcher, selector.patterns[i], selector.pointer);
    return nodes;
}

uint32_t *select_groups(struct task *task, const struct part_table *table,
                        struct part_selector selector) {
    struct matcher *matcher = matcher_create(task, table);
    bool *matched = select_nodes(matcher, selector, false);
    uint32_t nodes = table->assembly_count + table->count;
    uint32_t *groups = task_alloc(task, nodes, sizeof *groups);
    for (uint32_t i = 0; i < nodes; i++) {
        uint32_t parent = node_at(table, i).parent;
        groups[i] = parent != NO_INDEX && groups[parent] != NO_INDEX ? groups[parent]
                    : matched[i]                                     ? i
                                                                     : NO_INDEX;
    }
    pool_free(matched);
    matcher_destroy(matcher);
    return memmove(groups, groups + table->assembly_count, table->count * sizeof *groups);
}

bool *select_parts(struct task *task, const struct part_table *table,
                   struct part_selector selector) {
    uint32_t *groups = select_groups(task, table, selector);
    bool *selected = task_alloc(task, table->count, sizeof *selected);
    for (uint32_t i = 0; i < table->count; i++)
        selected[i] = groups[i] != NO_INDEX;
    pool_free(groups);
    return selected;
}
