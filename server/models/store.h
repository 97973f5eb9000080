/*
 * Stored models, under a data folder that any number of threads and daemons may share. Nothing is
 * remembered between calls. `data_dir` is NULL if there is no such folder.
 */
#ifndef INKPOT_SERVER_MODELS_STORE_H
#define INKPOT_SERVER_MODELS_STORE_H

#include "renderer/base/limits.h"
#include "renderer/base/store/blob_store.h"
#include "server/support/disk.h"

struct stored_model {
    struct digest id;
    struct file_set files;
    const char *facts;
};

/*
 * Once it returns true the model is whole and on the disk, even if a damaged copy was there.
 * `capacity` caps all models together. On a full disk, `cache` gives way; it may be NULL.
 */
bool store_add(const char *data_dir, const struct stored_model *model, uint64_t capacity,
               struct blob_store *cache, const struct limits *limits, struct error *error);

/* Each of these fails with ERROR_UNKNOWN_MODEL if there is no such model. */
bool store_has(const char *data_dir, const struct digest *id, struct error *error);
bool store_read(const char *data_dir, const struct digest *id, struct bundle *files,
                uint64_t *budget, struct error *error);
bool store_remove(const char *data_dir, const struct digest *id, const struct limits *limits,
                  struct error *error);

/* NULL if they are missing or damaged. The caller frees the text. */
char *store_read_facts(const char *data_dir, const struct digest *id);
/* Puts `facts` in place of missing or damaged ones, if it can. */
void store_repair_facts(const char *data_dir, const struct digest *id, const char *facts,
                        const struct limits *limits);

/* Clears away what a killed daemon left half written, unless another is writing now. */
void store_tidy(const char *data_dir);

#endif
