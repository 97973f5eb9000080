/*
 * The one hash table: open addressing with linear probing. It maps hashes to numbers, which index
 * the caller's own array of keys, so the caller compares each candidate with its key:
 *
 *     struct hash_probe probe = hash_probe(&table, hash);
 *     while (hash_next(&probe, &number))
 *         if (keys[number] == key)
 *             return number;
 *     hash_add(&table, &probe, count++);
 */
#ifndef INKPOT_BASE_HASH_TABLE_H
#define INKPOT_BASE_HASH_TABLE_H

#include "renderer/base/task.h"

/* All zero is an empty one, with no room. */
struct hash_table {
    uint64_t *slots; /* a hash above its number plus one; 0 if free */
    size_t count, capacity;
};

/* Makes room for `more` entries, which ends any probe. pool_free(table->slots) frees it early. */
void hash_reserve(struct task *task, struct hash_table *table, size_t more);
/* The same with malloc, where there is no task. False if memory is short. */
bool hash_reserve_lasting(struct hash_table *table, size_t more);

struct hash_probe {
    const struct hash_table *table;
    size_t slot;
    uint32_t hash;
};

static inline struct hash_probe hash_probe(const struct hash_table *table, uint32_t hash) {
    return (struct hash_probe){table, hash & (table->capacity - 1), hash};
}

/* The next number that was added with the probe's hash. False if there are no more. */
static inline bool hash_next(struct hash_probe *probe, uint32_t *number) {
    const struct hash_table *table = probe->table;
    for (uint64_t entry; table->capacity && (entry = table->slots[probe->slot]);) {
        probe->slot = (probe->slot + 1) & (table->capacity - 1);
        if (entry >> 32 == probe->hash) {
            *number = (uint32_t)entry - 1;
            return true;
        }
    }
    return false;
}

/* Room must have been reserved before the probe began. The number may not be NO_INDEX. */
static inline void hash_add(struct hash_table *table, const struct hash_probe *probe,
                            uint32_t number) {
    size_t slot = probe->slot;
    while (table->slots[slot])
        slot = (slot + 1) & (table->capacity - 1);
    table->slots[slot] = (uint64_t)probe->hash << 32 | (number + 1);
    table->count++;
}

/* For a table that outgrows the CPU's caches: call it some way ahead of the probe. */
static inline void hash_prefetch(const struct hash_table *table, uint32_t hash) {
    __builtin_prefetch(&table->slots[hash & (table->capacity - 1)]);
}

uint32_t hash_bytes(const void *bytes, size_t size);

#endif
