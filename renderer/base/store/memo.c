#include "renderer/base/store/memo.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/store/claim.h"

struct sha256_ctx key_start(const char *sort) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(sort) + 1, (const uint8_t *)sort);
    return hash;
}

void key_add_array(struct sha256_ctx *hash, const void *values, size_t count, size_t size) {
    size_t bytes = values ? count * size : SIZE_MAX;
    KEY_ADD(hash, bytes);
    if (values)
        sha256_update(hash, bytes, values);
}

void key_add_text(struct sha256_ctx *hash, const char *text) {
    key_add_array(hash, text, text ? strlen(text) : 0, 1);
}

struct digest key_end(struct sha256_ctx *hash) {
    struct digest key;
    sha256_digest(hash, sizeof key.bytes, key.bytes);
    return key;
}

/* All that a task must give back when it ends, at whatever point. */
struct handle {
    struct cache *cache;
    struct cache_entry *entry;
    struct claim claim;
    struct blob *blob;
};

static void release_handle(void *memory) {
    struct handle *handle = memory;
    blob_close(handle->blob);
    claim_release(&handle->claim);
    cache_release(handle->cache, handle->entry);
}

static void (*destructor_of(const struct memo_type *type))(void *) {
    return type->destroy ? type->destroy : free;
}

static void *read_block(struct task *task, struct blob *blob) {
    size_t size = blob_bytes_left(blob);
    void *block = size ? task_alloc_lasting(task, size) : NULL;
    if (!block || blob_read(blob, block, size))
        return block;
    free(block);
    return NULL;
}

/* NULL if it is absent or damaged. */
static void *load(struct task *task, const struct recipe *recipe, struct handle *handle) {
    handle->blob = blob_open(recipe->disk, &(struct blob_name){recipe->owner, recipe->key});
    void *value = !handle->blob        ? NULL
                  : recipe->type->read ? recipe->type->read(task, handle->blob)
                                       : read_block(task, handle->blob);
    if (value && !blob_verify(handle->blob)) {
        destructor_of(recipe->type)(value);
        value = NULL;
    }
    blob_close(handle->blob);
    handle->blob = NULL;
    return value;
}

void memo_save(struct task *task, const struct recipe *recipe, const void *value) {
    const struct memo_type *type = recipe->type;
    if (type->is_worth_saving && !type->is_worth_saving(value))
        return;
    struct blob *blob = blob_create(recipe->disk, &(struct blob_name){recipe->owner, recipe->key});
    if (blob &&
        (type->write ? type->write(task, blob, value) : blob_write(blob, value, type->size(value))))
        blob_commit(blob);
    blob_close(blob);
}

static void insert(struct task *task, const struct recipe *recipe, struct handle *handle,
                   void *value) {
    size_t bytes = recipe->is_transient ? SIZE_MAX : recipe->type->size(value);
    handle->entry =
        cache_insert(handle->cache, &recipe->key, value, bytes, destructor_of(recipe->type));
    if (!handle->entry) {
        error_no_memory(task->error);
        task_fail(task);
    }
}

const void *memoize(struct assets assets, const struct recipe *recipe) {
    struct task *task = assets.task;
    struct handle *handle = task_guard(task, sizeof *handle, release_handle);
    handle->cache = assets.cache;
    if (!claim_take(&handle->claim, &recipe->key, task->limits, task->error))
        task_fail(task);
    handle->entry = cache_find(assets.cache, &recipe->key);
    void *value = handle->entry ? NULL : load(task, recipe, handle);
    bool saves =
        handle->entry
            ? recipe->must_be_on_disk &&
                  !blob_store_has(recipe->disk, &(struct blob_name){recipe->owner, recipe->key})
            : !value;
    if (!handle->entry && !value && recipe->make)
        value = recipe->make(assets, recipe->context);
    if (value)
        insert(task, recipe, handle, value);
    if (handle->entry && saves)
        memo_save(task, recipe, cache_value(handle->entry));
    claim_release(&handle->claim);
    return handle->entry ? cache_value(handle->entry) : NULL;
}
