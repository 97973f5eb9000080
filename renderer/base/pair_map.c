#include "renderer/base/pair_map.h"

#include "renderer/base/math/noise.h"

static struct pair_entry *find(const struct pair_map *map, struct hash_probe *probe, uint32_t first,
                               uint32_t second) {
    for (uint32_t number; hash_next(probe, &number);) {
        struct pair_entry *entry = &map->entries.items[number];
        if (entry->first == first && entry->second == second)
            return entry;
    }
    return NULL;
}

uint32_t *pair_map_at(struct task *task, struct pair_map *map, uint32_t first, uint32_t second) {
    task_spend(task, 8);
    hash_reserve(task, &map->table, 1);
    struct hash_probe probe = hash_probe(&map->table, hash_numbers(first, second, 0));
    struct pair_entry *entry = find(map, &probe, first, second);
    if (entry)
        return &entry->value;
    hash_add(&map->table, &probe, map->entries.count);
    LIST_ADD(task, map->entries, (struct pair_entry){first, second, NO_INDEX});
    return &map->entries.items[map->entries.count - 1].value;
}

uint32_t pair_map_get(const struct pair_map *map, uint32_t first, uint32_t second) {
    struct hash_probe probe = hash_probe(&map->table, hash_numbers(first, second, 0));
    const struct pair_entry *entry = find(map, &probe, first, second);
    return entry ? entry->value : NO_INDEX;
}

void pair_map_finish(struct pair_map *map) {
    pool_free(map->table.slots);
    pool_free(map->entries.items);
    *map = (struct pair_map){0};
}
