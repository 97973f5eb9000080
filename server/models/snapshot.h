/* The stamps and the digest of a library model's files, as of when they were last read. */
#ifndef INKPOT_SERVER_MODELS_SNAPSHOT_H
#define INKPOT_SERVER_MODELS_SNAPSHOT_H

#include "renderer/base/store/blob_store.h"
#include "server/models/companions.h"

/* From malloc. */
struct snapshot {
    struct stamp stamp;
    struct references references;
    struct digest digest;
};

void snapshot_destroy(struct snapshot *snapshot);
size_t snapshot_bytes(const struct snapshot *snapshot);

void snapshot_save(struct blob_store *store, const struct blob_name *name,
                   const struct snapshot *snapshot);
/* NULL if it is absent or damaged. */
struct snapshot *snapshot_load(struct blob_store *store, const struct blob_name *name);

#endif
