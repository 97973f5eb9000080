/* What a library model's files were when they were last read. */
#ifndef INKPOT_SERVER_MODELS_READING_H
#define INKPOT_SERVER_MODELS_READING_H

#include "renderer/base/store/blob_store.h"
#include "server/models/companions.h"

/* From malloc. */
struct reading {
    struct stamp stamp;
    struct references references;
    struct digest digest;
};

void reading_destroy(struct reading *reading);
size_t reading_bytes(const struct reading *reading);

void reading_save(struct blob_store *store, const struct blob_name *name,
                  const struct reading *reading);
/* NULL if it is absent or damaged. */
struct reading *reading_load(struct blob_store *store, const struct blob_name *name);

#endif
