/* A hash table from ordered pairs of numbers to numbers. All zero is an empty one. */
#ifndef INKPOT_BASE_PAIR_MAP_H
#define INKPOT_BASE_PAIR_MAP_H

#include "renderer/base/hash_table.h"

struct pair_entry {
    uint32_t first, second, value;
};

struct pair_map {
    struct hash_table table;
    LIST(struct pair_entry) entries; /* in the order they were added */
};

/* A pair's value, which starts as NO_INDEX. The pointer lasts until the next call. */
uint32_t *pair_map_at(struct task *task, struct pair_map *map, uint32_t first, uint32_t second);
/* NO_INDEX for a pair that is not there. */
uint32_t pair_map_get(const struct pair_map *map, uint32_t first, uint32_t second);
void pair_map_finish(struct pair_map *map);

#endif
