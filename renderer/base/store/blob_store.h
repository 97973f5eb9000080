/*
 * Bytes by digest in a folder, within a budget; the least recently used go first. Any number of
 * threads and processes may share the folder, and anyone may empty it. No failure is an error:
 * the caller works the bytes out again.
 */
#ifndef INKPOT_BASE_STORE_BLOB_STORE_H
#define INKPOT_BASE_STORE_BLOB_STORE_H

#include <stdbool.h>

#include "renderer/base/files.h"

struct blob_store;
/* One blob that is being written or read, in order, by one thread. */
struct blob;

struct blob_name {
    struct digest owner; /* what it was derived from: see blob_store_forget */
    struct digest key;
};

/*
 * Touches no file; NULL if memory is short. Only stores with the same `build` find each other's
 * blobs. That is called once, when it is first needed.
 */
struct blob_store *blob_store_create(const char *folder, uint64_t max_bytes,
                                     struct digest (*build)(void));

/* Every function below takes a NULL store as one that keeps nothing. */
void blob_store_destroy(struct blob_store *store);
bool blob_store_has(struct blob_store *store, const struct blob_name *name);
/* Removes all of an owner's blobs, of every build. */
void blob_store_forget(struct blob_store *store, const struct digest *owner);
/* Frees so many bytes for something else, if it has them. False if it could free none. */
bool blob_store_evict(struct blob_store *store, uint64_t bytes);

/* NULL if it cannot be written. Nobody finds it until blob_commit. */
struct blob *blob_create(struct blob_store *store, const struct blob_name *name);
bool blob_write(struct blob *blob, const void *bytes, size_t size);
bool blob_commit(struct blob *blob);

/* NULL if there is none. What is read may be damaged, until blob_verify says that it is not. */
struct blob *blob_open(struct blob_store *store, const struct blob_name *name);
bool blob_read(struct blob *blob, void *bytes, size_t size);
uint64_t blob_bytes_left(const struct blob *blob);
/* Whether all of it has been read, and was as written. */
bool blob_verify(struct blob *blob);

/* Accepts NULL. Discards a blob that was written but not committed. */
void blob_close(struct blob *blob);

#endif
