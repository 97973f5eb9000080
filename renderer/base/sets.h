/* Disjoint sets of the numbers below a count, held as an array of parents. */
#ifndef INKPOT_BASE_SETS_H
#define INKPOT_BASE_SETS_H

#include "renderer/base/task.h"

static inline uint32_t *sets_create(struct task *task, uint32_t count) {
    uint32_t *parents = task_alloc(task, count, sizeof *parents);
    for (uint32_t i = 0; i < count; i++)
        parents[i] = i;
    return parents;
}

/* The lowest member of a number's set. */
static inline uint32_t sets_find(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = sets_find(parents, a);
    b = sets_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

/* Replaces each parent by its set's number, counted from 0, and returns how many sets there are. */
static inline uint32_t sets_number(uint32_t *parents, uint32_t count) {
    uint32_t sets = 0;
    for (uint32_t i = 0; i < count; i++)
        parents[i] = parents[i] == i ? sets++ : parents[parents[i]];
    return sets;
}

#endif
