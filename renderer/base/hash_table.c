#include "renderer/base/hash_table.h"

#include <stdlib.h>

/* A power of two that the entries leave at least a quarter empty. */
static size_t capacity_for(const struct hash_table *table, size_t more) {
    size_t capacity = table->capacity ? table->capacity : 16;
    while (table->count + more > capacity / 4 * 3)
        capacity *= 2;
    return capacity;
}

/* Returns the old slots. */
static uint64_t *move_into(struct hash_table *table, uint64_t *slots, size_t capacity) {
    struct hash_table old = *table;
    *table = (struct hash_table){slots, 0, capacity};
    for (size_t i = 0; i < old.capacity; i++) {
        struct hash_probe probe = hash_probe(table, old.slots[i] >> 32);
        if (old.slots[i])
            hash_add(table, &probe, (uint32_t)old.slots[i] - 1);
    }
    return old.slots;
}

void hash_reserve(struct task *task, struct hash_table *table, size_t more) {
    size_t capacity = capacity_for(table, more);
    if (capacity > table->capacity)
        pool_free(move_into(table, task_zeroed(task, capacity, sizeof(uint64_t)), capacity));
}

bool hash_reserve_lasting(struct hash_table *table, size_t more) {
    size_t capacity = capacity_for(table, more);
    uint64_t *slots = capacity > table->capacity ? calloc(capacity, sizeof *slots) : NULL;
    if (slots)
        free(move_into(table, slots, capacity));
    return table->capacity == capacity;
}

/* FNV-1a, folded to 32 bits. */
uint32_t hash_bytes(const void *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3;
    return (uint32_t)(hash ^ hash >> 32);
}
