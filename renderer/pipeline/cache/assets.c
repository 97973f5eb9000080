#include "renderer/pipeline/cache/assets.h"

#include <string.h>

struct sha256_ctx key_start(const char *sort) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(sort) + 1, (const uint8_t *)sort);
    return hash;
}

void key_add_text(struct sha256_ctx *hash, const char *text) {
    struct digest digest = text ? digest_of(text, strlen(text)) : (struct digest){0};
    KEY_ADD(hash, digest);
}

struct digest key_end(struct sha256_ctx *hash) {
    struct digest key;
    sha256_digest(hash, sizeof key.bytes, key.bytes);
    return key;
}

static void release_hold(void *memory) {
    struct hold *hold = memory;
    cache_release(hold->cache, hold->entry);
}

struct hold *hold_empty(struct assets assets) {
    struct hold *hold = task_guard(assets.task, sizeof *hold, release_hold);
    hold->cache = assets.cache;
    return hold;
}

struct hold *hold_find(struct assets assets, const struct digest *key) {
    struct hold *hold = hold_empty(assets);
    hold->entry = cache_find(assets.cache, key);
    return hold;
}

void hold_fill(struct assets assets, struct hold *hold, const struct digest *key, void *value,
               size_t bytes, void (*destroy)(void *)) {
    if (!value)
        task_fail(assets.task);
    hold->entry = cache_insert(hold->cache, key, value, bytes, destroy);
    if (!hold->entry) {
        error_no_memory(assets.task->error);
        task_fail(assets.task);
    }
}
