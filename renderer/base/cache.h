/* Values by digest, within a budget of bytes; the least recently used go first. Thread-safe. */
#ifndef INKPOT_BASE_CACHE_H
#define INKPOT_BASE_CACHE_H

#include <stdbool.h>

#include "renderer/base/files.h"

struct cache;
/* While anyone holds an entry, evicted or not, they may use its value and others may find it. */
struct cache_entry;

struct cache_stats {
    uint64_t hits, misses;
    size_t bytes, entries;
};

/* NULL if memory is short. */
struct cache *cache_create(size_t max_bytes);
/* Every entry must have been released. */
void cache_destroy(struct cache *cache);

/* A held entry, or NULL. Counts a hit or a miss. */
struct cache_entry *cache_find(struct cache *cache, const struct digest *key);

/*
 * Takes `value` and returns a held entry: the one already there, if the key is, or NULL if memory
 * is short. In both cases `value` is destroyed. A value larger than the whole cache evicts nothing
 * and lasts only while it is held. `destroy` runs outside the lock, so it may use the cache.
 */
struct cache_entry *cache_insert(struct cache *cache, const struct digest *key, void *value,
                                 size_t bytes, void (*destroy)(void *));

/* Evicts the entry with this key, if there is one. */
void cache_remove(struct cache *cache, const struct digest *key);

/* Evicts the oldest entries that nobody holds, until `bytes` are freed. False if there is none. */
bool cache_shed(struct cache *cache, size_t bytes);

void *cache_value(const struct cache_entry *entry);
/* Accepts NULL. */
void cache_release(struct cache *cache, struct cache_entry *entry);

struct cache_stats cache_stats(struct cache *cache);

#endif
