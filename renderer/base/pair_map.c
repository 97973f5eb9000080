#include "renderer/base/pair_map.h"

#include "renderer/base/math/noise.h"

static struct pair_entry *find(const struct pair_map *map, uint32_t first, uint32_t second) {
    for (size_t slot = hash_numbers(first, second, 0);; slot++) {
        struct pair_entry *entry = &map->entries[slot & (map->capacity - 1)];
        if (entry->first == NO_INDEX || (entry->first == first && entry->second == second))
            return entry;
    }
}

static void grow(struct task *task, struct pair_map *map) {
    struct pair_map old = *map;
    map->capacity = old.capacity ? 4 * old.capacity : 64;
    map->entries = (struct pair_entry *)task_unset_indices(task, 3 * map->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].first != NO_INDEX)
            *find(map, old.entries[i].first, old.entries[i].second) = old.entries[i];
    pool_free(old.entries);
}

uint32_t *pair_map_at(struct task *task, struct pair_map *map, uint32_t first, uint32_t second) {
    if (2 * map->count >= map->capacity)
        grow(task, map);
    struct pair_entry *entry = find(map, first, second);
    map->count += entry->first == NO_INDEX;
    entry->first = first;
    entry->second = second;
    task_spend(task, 8);
    return &entry->value;
}

uint32_t pair_map_get(const struct pair_map *map, uint32_t first, uint32_t second) {
    return map->capacity ? find(map, first, second)->value : NO_INDEX;
}

void pair_map_finish(struct pair_map *map) {
    pool_free(map->entries);
    *map = (struct pair_map){0};
}
