/* Values by content: found in memory, read from disk, or else made. */
#ifndef INKPOT_BASE_STORE_MEMO_H
#define INKPOT_BASE_STORE_MEMO_H

#include <nettle/sha2.h>

#include "renderer/base/cache.h"
#include "renderer/base/store/blob_store.h"
#include "renderer/base/task.h"

/* A task's way into the cache. */
struct assets {
    struct task *task;
    struct cache *cache;
};

/* A key is the hash of what sort of thing it names, and of everything that went into making it. */
struct sha256_ctx key_start(const char *sort);
#define KEY_ADD(hash, value) sha256_update(hash, sizeof(value), (const uint8_t *)&(value))
/* These accept NULL, which differs from any text or array. */
void key_add_text(struct sha256_ctx *hash, const char *text);
void key_add_array(struct sha256_ctx *hash, const void *values, size_t count, size_t size);
struct digest key_end(struct sha256_ctx *hash);

/* Given only `size`, a value is one block from malloc, with no pointers if it goes on disk. */
struct memo_type {
    size_t (*size)(const void *value);
    void (*destroy)(void *value);
    /* `write` must not fail the task. What `read` gives is not used until the blob has been
     * verified. */
    bool (*write)(struct task *task, struct blob *blob, const void *value);
    void *(*read)(struct task *task, struct blob *blob);
    bool (*is_worth_saving)(const void *value); /* optional */
};

struct recipe {
    const struct memo_type *type;
    struct digest key;
    /* Optional. It may return NULL for a value that there is not, or fail the task. */
    void *(*make)(struct assets assets, const void *context);
    const void *context;
    struct blob_store *disk; /* optional */
    struct digest owner;     /* see blob_store_forget */
    bool must_be_on_disk;    /* even if it is found in memory */
    bool is_transient;       /* it is quick to make, and goes once no task holds it */
};

/*
 * The value, which is held until the task ends; or NULL. Of several tasks that want one value, one
 * makes it while the rest wait. A maker may call this for the values that it needs in turn.
 */
const void *memoize(struct assets assets, const struct recipe *recipe);

/* Puts a value on disk alone. A failure only means that it is not found there. */
void memo_save(struct task *task, const struct recipe *recipe, const void *value);

#endif
