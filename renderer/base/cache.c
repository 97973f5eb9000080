#include "renderer/base/cache.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum { BUCKET_COUNT = 4096 };

struct cache_entry {
    struct digest key;
    void *value;
    size_t bytes;
    void (*destroy)(void *);

    /* Guarded by the cache's lock. */
    size_t holders; /* the cache is one of them while it keeps the entry */
    bool kept;      /* in `by_age`; it is in its bucket for as long as anyone holds it */
    LIST_ENTRY(cache_entry) in_bucket;
    TAILQ_ENTRY(cache_entry) by_age;
};

LIST_HEAD(bucket, cache_entry);
TAILQ_HEAD(entry_queue, cache_entry);

struct cache {
    size_t max_bytes;

    pthread_mutex_t lock; /* guards all below */
    struct cache_stats stats;
    struct entry_queue oldest_first;
    struct bucket buckets[BUCKET_COUNT];
};

static void entry_destroy(struct cache_entry *entry) {
    entry->destroy(entry->value);
    free(entry);
}

/* Keys are hashes already, so any two of their bytes spread evenly. */
static struct bucket *bucket_of(struct cache *cache, const struct digest *key) {
    return &cache->buckets[(key->bytes[0] | key->bytes[1] << 8) % BUCKET_COUNT];
}

static struct cache_entry *hold_locked(struct cache *cache, const struct digest *key) {
    struct cache_entry *entry = LIST_FIRST(bucket_of(cache, key));
    while (entry && memcmp(&entry->key, key, sizeof *key) != 0)
        entry = LIST_NEXT(entry, in_bucket);
    if (!entry)
        return NULL;
    entry->holders++;
    if (entry->kept) {
        TAILQ_REMOVE(&cache->oldest_first, entry, by_age);
        TAILQ_INSERT_TAIL(&cache->oldest_first, entry, by_age);
    }
    return entry;
}

/* An entry that nobody holds moves to `unheld`, to be destroyed once the lock is free. */
static void release_locked(struct cache_entry *entry, struct entry_queue *unheld) {
    if (--entry->holders)
        return;
    LIST_REMOVE(entry, in_bucket);
    TAILQ_INSERT_TAIL(unheld, entry, by_age);
}

static void evict_locked(struct cache *cache, struct cache_entry *entry,
                         struct entry_queue *unheld) {
    TAILQ_REMOVE(&cache->oldest_first, entry, by_age);
    entry->kept = false;
    cache->stats.bytes -= entry->bytes;
    cache->stats.entries--;
    release_locked(entry, unheld);
}

static void keep_locked(struct cache *cache, struct cache_entry *entry,
                        struct entry_queue *unheld) {
    while (cache->stats.bytes > cache->max_bytes - entry->bytes)
        evict_locked(cache, TAILQ_FIRST(&cache->oldest_first), unheld);
    entry->holders++;
    entry->kept = true;
    TAILQ_INSERT_TAIL(&cache->oldest_first, entry, by_age);
    cache->stats.bytes += entry->bytes;
    cache->stats.entries++;
}

static void destroy_entries(struct entry_queue *entries) {
    for (struct cache_entry *entry = TAILQ_FIRST(entries), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, by_age);
        entry_destroy(entry);
    }
}

struct cache *cache_create(size_t max_bytes) {
    struct cache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;
    cache->max_bytes = max_bytes;
    pthread_mutex_init(&cache->lock, NULL);
    TAILQ_INIT(&cache->oldest_first);
    return cache;
}

void cache_destroy(struct cache *cache) {
    if (!cache)
        return;
    /* One at a time, as a value may hold other entries and release them as it goes. */
    while (!TAILQ_EMPTY(&cache->oldest_first)) {
        struct entry_queue unheld = TAILQ_HEAD_INITIALIZER(unheld);
        evict_locked(cache, TAILQ_FIRST(&cache->oldest_first), &unheld);
        destroy_entries(&unheld);
    }
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

struct cache_entry *cache_find(struct cache *cache, const struct digest *key) {
    pthread_mutex_lock(&cache->lock);
    struct cache_entry *entry = hold_locked(cache, key);
    if (entry)
        cache->stats.hits++;
    else
        cache->stats.misses++;
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

struct cache_entry *cache_insert(struct cache *cache, const struct digest *key, void *value,
                                 size_t bytes, void (*destroy)(void *)) {
    struct cache_entry *entry = malloc(sizeof *entry);
    if (!entry) {
        destroy(value);
        return NULL;
    }
    *entry = (struct cache_entry){
        .key = *key, .value = value, .bytes = bytes, .destroy = destroy, .holders = 1};

    struct entry_queue unheld = TAILQ_HEAD_INITIALIZER(unheld);
    pthread_mutex_lock(&cache->lock);
    struct cache_entry *earlier = hold_locked(cache, key);
    if (!earlier)
        LIST_INSERT_HEAD(bucket_of(cache, key), entry, in_bucket);
    if (!earlier && bytes <= cache->max_bytes)
        keep_locked(cache, entry, &unheld);
    pthread_mutex_unlock(&cache->lock);

    destroy_entries(&unheld);
    if (!earlier)
        return entry;
    entry_destroy(entry);
    return earlier;
}

void cache_remove(struct cache *cache, const struct digest *key) {
    struct entry_queue unheld = TAILQ_HEAD_INITIALIZER(unheld);
    pthread_mutex_lock(&cache->lock);
    struct cache_entry *entry = hold_locked(cache, key);
    if (entry) {
        if (entry->kept)
            evict_locked(cache, entry, &unheld);
        /* Those who still hold it keep its value, but it can no longer be found. */
        entry->key = (struct digest){0};
        release_locked(entry, &unheld);
    }
    pthread_mutex_unlock(&cache->lock);
    destroy_entries(&unheld);
}

bool cache_shed(struct cache *cache, size_t bytes) {
    struct entry_queue unheld = TAILQ_HEAD_INITIALIZER(unheld);
    pthread_mutex_lock(&cache->lock);
    size_t before = cache->stats.bytes;
    for (struct cache_entry *entry = TAILQ_FIRST(&cache->oldest_first), *next;
         entry && before - cache->stats.bytes < bytes; entry = next) {
        next = TAILQ_NEXT(entry, by_age);
        if (entry->holders == 1)
            evict_locked(cache, entry, &unheld);
    }
    pthread_mutex_unlock(&cache->lock);
    bool any = !TAILQ_EMPTY(&unheld);
    destroy_entries(&unheld);
    return any;
}

void *cache_value(const struct cache_entry *entry) {
    return entry->value;
}

void cache_release(struct cache *cache, struct cache_entry *entry) {
    if (!entry)
        return;
    struct entry_queue unheld = TAILQ_HEAD_INITIALIZER(unheld);
    pthread_mutex_lock(&cache->lock);
    release_locked(entry, &unheld);
    pthread_mutex_unlock(&cache->lock);
    destroy_entries(&unheld);
}

struct cache_stats cache_stats(struct cache *cache) {
    pthread_mutex_lock(&cache->lock);
    struct cache_stats stats = cache->stats;
    pthread_mutex_unlock(&cache->lock);
    return stats;
}
