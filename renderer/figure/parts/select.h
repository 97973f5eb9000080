/*
 * Selectors: the name or path of a part or a sub-assembly, in any case, with `*` as a wildcard and
 * `\` to make the next character literal. One that matches nothing is tried on cleaned names.
 */
#ifndef INKPOT_FIGURE_PARTS_SELECT_H
#define INKPOT_FIGURE_PARTS_SELECT_H

#include "renderer/figure/parts/parts.h"

/* A pattern that matches nothing fails the task with the nearest names, at this JSON pointer. */
struct part_selector {
    const char *const *patterns;
    size_t count;
    const char *pointer;
};

/* For each part, whether it matches or lies in a sub-assembly that does. */
bool *select_parts(struct task *task, const struct part_table *table,
                   struct part_selector selector);

/* For each part, a number that it shares with the rest of its outermost match; else NO_INDEX. */
uint32_t *select_groups(struct task *task, const struct part_table *table,
                        struct part_selector selector);

/* For many selectors on one table. */
struct matcher *matcher_create(struct task *task, const struct part_table *table);
void matcher_destroy(struct matcher *matcher);

/*
 * Whether each sub-assembly, and then each part, itself matches. `with_copies` always tries cleaned
 * names too, so that `bolt` also finds `bolt (1)`.
 */
bool *select_nodes(struct matcher *matcher, struct part_selector selector, bool with_copies);

/* Marks the matches of one pattern in such an array. False if there are none. */
bool select_pattern(struct matcher *matcher, const char *pattern, bool with_copies, bool *nodes);

#endif
