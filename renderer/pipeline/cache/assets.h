/* Values by content: taken from the cache, or made and put there. Each is held until the task ends.
 */
#ifndef INKPOT_PIPELINE_CACHE_ASSETS_H
#define INKPOT_PIPELINE_CACHE_ASSETS_H

#include <nettle/sha2.h>

#include "renderer/base/cache.h"
#include "renderer/base/task.h"

/* A task's way into the cache. */
struct assets {
    struct task *task;
    struct cache *cache;
};

/* A key is the hash of what sort of thing it names, and of everything that went into making it. */
struct sha256_ctx key_start(const char *sort);
#define KEY_ADD(hash, value) sha256_update(hash, sizeof(value), (const uint8_t *)&(value))
/* Accepts NULL. */
void key_add_text(struct sha256_ctx *hash, const char *text);
struct digest key_end(struct sha256_ctx *hash);

struct hold {
    struct cache *cache;
    struct cache_entry *entry;
};

/* The hold's entry is NULL on a miss; hold_fill then gives it one. */
struct hold *hold_find(struct assets assets, const struct digest *key);
/* For a value whose key is known only once it is made. */
struct hold *hold_empty(struct assets assets);
/* A NULL value is a failure whose error has been set. */
void hold_fill(struct assets assets, struct hold *hold, const struct digest *key, void *value,
               size_t bytes, void (*destroy)(void *));

#endif
