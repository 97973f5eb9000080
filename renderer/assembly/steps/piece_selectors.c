#include "renderer/assembly/steps/piece_selectors.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "renderer/figure/parts/names.h"

/* More pieces than this are given by their whole paths, which need no search. */
enum { MOST_SHORTENED = 16 };

struct piece_finder piece_finder_create(struct task *task, const struct part_table *table,
                                        const struct item_table *items) {
    struct piece_finder finder = {task, table, items, .matcher = matcher_create(task, table)};
    hash_reserve(task, &finder.paths, items->piece_count);
    for (uint32_t i = 0; i < items->piece_count; i++) {
        const char *path = items->pieces[i].path;
        struct hash_probe probe = hash_probe(&finder.paths, hash_bytes(path, strlen(path)));
        hash_add(&finder.paths, &probe, i);
    }
    return finder;
}

static uint32_t piece_at(const struct piece_finder *finder, const char *path, size_t length) {
    struct hash_probe probe = hash_probe(&finder->paths, hash_bytes(path, length));
    for (uint32_t piece; hash_next(&probe, &piece);)
        if (!strncmp(finder->items->pieces[piece].path, path, length) &&
            !finder->items->pieces[piece].path[length])
            return piece;
    return NO_INDEX;
}

/* The path of a piece at the top of the tree is also the name of its copies. */
static uint32_t piece_by_path(const struct piece_finder *finder, const char *pattern) {
    size_t length = strlen(pattern);
    uint32_t piece = strpbrk(pattern, "/#") ? piece_at(finder, pattern, length) : NO_INDEX;
    if (piece != NO_INDEX && finder->items->pieces[piece].parent == NO_INDEX &&
        !strchr(pattern, '#'))
        return NO_INDEX;
    return piece == NO_INDEX && length > 2 && !strcmp(pattern + length - 2, "#1")
               ? piece_at(finder, pattern, length - 2)
               : piece;
}

static index_list pieces_named(struct piece_finder *finder, const char *pattern) {
    const struct part_table *table = finder->table;
    const struct item_table *items = finder->items;
    index_list pieces = {0};
    uint32_t named = NO_INDEX;
    for (uint32_t i = 0; i < items->item_count; i++)
        named = strcasecmp(items->items[i].name, pattern) ? named : i;
    bool *nodes = task_zeroed(finder->task, table->assembly_count + table->count, sizeof *nodes);
    select_pattern(finder->matcher, pattern, false, nodes);
    for (uint32_t i = 0; i < table->assembly_count; i++)
        nodes[i] |= table->assemblies[i].parent != NO_INDEX && nodes[table->assemblies[i].parent];
    for (uint32_t i = 0; i < items->piece_count; i++) {
        const struct item_piece *piece = &items->pieces[i];
        bool matches = piece->item == named;
        for (const uint32_t *part = piece->parts; part < piece->parts + piece->part_count; part++)
            matches |=
                nodes[table->assembly_count + *part] ||
                (table->parts[*part].parent != NO_INDEX && nodes[table->parts[*part].parent]);
        if (matches)
            LIST_ADD(finder->task, pieces, i);
    }
    pool_free(nodes);
    return pieces;
}

index_list pieces_matching(struct piece_finder *finder, const char *pattern) {
    uint32_t only = piece_by_path(finder, pattern);
    if (only != NO_INDEX)
        return list_copy(finder->task, list_of_one(&only));
    index_list pieces = pieces_named(finder, pattern);
    const char *mark = strrchr(pattern, '#');
    char *end = NULL;
    unsigned long number = mark ? strtoul(mark + 1, &end, 10) : 0;
    if (pieces.count || !number || *end)
        return pieces;
    pieces = pieces_named(finder, task_print(finder->task, "%.*s", (int)(mark - pattern), pattern));
    if (number <= pieces.count)
        pieces.items[0] = pieces.items[number - 1];
    pieces.count = number <= pieces.count;
    return pieces;
}

const char *pattern_literal(struct task *task, const char *text) {
    char *pattern = task_zeroed(task, 2 * strlen(text) + 1, 1), *to = pattern;
    for (; *text; *to++ = *text++)
        if (*text == '*' || *text == '\\')
            *to++ = '\\';
    return pattern;
}

struct spelling {
    struct piece_finder *finder;
    const bool *present;
    pattern_list reserved, *patterns;
};

static bool add_if_exact(struct spelling *spelling, index_list wanted, const char *pattern) {
    struct piece_finder *finder = spelling->finder;
    EACH (name, spelling->reserved)
        if (!strcasecmp(*name, pattern))
            return false;
    index_list found = pieces_matching(finder, pattern);
    size_t count = 0;
    bool is_exact = *pattern;
    EACH (piece, found)
        if (piece_is_marked(&finder->items->pieces[*piece], spelling->present))
            is_exact &= count < wanted.count && wanted.items[count++] == *piece;
    pool_free(found.items);
    if (is_exact && count == wanted.count)
        LIST_ADD(finder->task, *spelling->patterns, pattern);
    return is_exact && count == wanted.count;
}

/* With a wildcard in place of its version. */
static const char *loosely(struct task *task, const char *name) {
    const char *cleaned = name_cleaned(task, name);
    bool has_ending = strcmp(cleaned, name) && !strncmp(cleaned, name, strlen(cleaned));
    return task_print(task, has_ending ? "%s*" : "%s",
                      pattern_literal(task, has_ending ? cleaned : name));
}

/* The last step of a path, with its `#2`. */
static const char *last_step(const struct part_table *table, const char *path, uint32_t parent) {
    size_t start = parent == NO_INDEX ? 0 : strlen(table->assemblies[parent].path) + 1;
    return start <= strlen(path) ? path + start : path;
}

/* Tries an ending, and then it with more and more of the path before it. */
static bool add_with_parents(struct spelling *spelling, index_list wanted, const char *ending,
                             bool is_loose) {
    struct task *task = spelling->finder->task;
    const struct part_table *table = spelling->finder->table;
    for (uint32_t node = spelling->finder->items->pieces[wanted.items[0]].parent; node != NO_INDEX;
         node = table->assemblies[node].parent) {
        const struct scene_assembly *own = &table->assemblies[node];
        if (add_if_exact(spelling, wanted, task_print(task, "*/%s", ending)))
            return true;
        ending =
            task_print(task, "%s/%s",
                       is_loose ? loosely(task, own->name)
                                : pattern_literal(task, last_step(table, own->path, own->parent)),
                       ending);
    }
    return add_if_exact(spelling, wanted, ending);
}

static bool add_by_number(struct spelling *spelling, index_list wanted) {
    const struct item_table *items = spelling->finder->items;
    const struct item *item = &items->items[items->pieces[wanted.items[0]].item];
    uint32_t place = 0;
    while (item->pieces[place] != wanted.items[0])
        place++;
    return add_if_exact(spelling, wanted,
                        task_print(spelling->finder->task, "%s#%u", item->name, place + 1));
}

static bool add_shortest(struct spelling *spelling, index_list wanted) {
    struct task *task = spelling->finder->task;
    const struct part_table *table = spelling->finder->table;
    const struct item_piece *piece = &spelling->finder->items->pieces[wanted.items[0]];
    const char *name = piece->assembly != NO_INDEX ? table->assemblies[piece->assembly].name
                                                   : table->parts[piece->parts[0]].name;
    const char *cleaned = pattern_literal(task, name_cleaned(task, name)),
               *own = pattern_literal(task, last_step(table, piece->path, piece->parent));
    return add_if_exact(spelling, wanted, spelling->finder->items->items[piece->item].name) ||
           add_if_exact(spelling, wanted, cleaned) ||
           add_with_parents(spelling, wanted, task_print(task, "%s*", cleaned), true) ||
           (wanted.count == 1 &&
            (add_by_number(spelling, wanted) || add_with_parents(spelling, wanted, own, true) ||
             add_with_parents(spelling, wanted, own, false)));
}

void pieces_spell(struct piece_finder *finder, index_list pieces, const bool *present,
                  pattern_list reserved, pattern_list *patterns) {
    struct spelling spelling = {finder, present, reserved, patterns};
    if (add_shortest(&spelling, pieces))
        return;
    EACH (piece, pieces) {
        const char *path = finder->items->pieces[*piece].path;
        if (pieces.count == 1 || pieces.count > MOST_SHORTENED ||
            !add_shortest(&spelling, list_of_one(piece)))
            LIST_ADD(finder->task, *patterns,
                     piece_by_path(finder, path) == *piece
                         ? path
                         : task_print(finder->task, "%s#1", path));
    }
}
