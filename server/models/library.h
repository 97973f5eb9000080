/* Models by path under one folder, remembering each digest until a file changes. Thread-safe. */
#ifndef INKPOT_SERVER_MODELS_LIBRARY_H
#define INKPOT_SERVER_MODELS_LIBRARY_H

#include "renderer/base/limits.h"
#include "renderer/base/store/blob_store.h"
#include "server/support/disk.h"

struct library;

/* Borrows `root`. */
struct library *library_create(const char *root, struct error *error);
/* Keeps the digests of large files there too, so that a restart need not read them. */
void library_keep_digests_in(struct library *library, struct blob_store *store);
void library_destroy(struct library *library);

/* The digest of a model and its companions, if none has changed since they were last read. */
bool library_cached_digest(struct library *library, const char *path, struct digest *digest);

/* Both read into an empty bundle, and fail with ERROR_UNKNOWN_MODEL if there is no such file. */
bool library_read_model(struct library *library, const char *path, struct bundle *files,
                        struct digest *digest, uint64_t *budget, const struct limits *limits,
                        struct error *error);
bool library_read_file(struct library *library, const char *path, struct bundle *file,
                       uint64_t *budget, struct error *error);

#endif
