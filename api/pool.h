/* Memory that lives exactly as long as one job. */
#ifndef INKPOT_API_POOL_H
#define INKPOT_API_POOL_H

#include "renderer/base/error.h"

/* Starts zeroed. */
struct pool {
    struct pool_block *blocks;
};

/* Zeroed; NULL, with the error set, if memory is short. */
void *pool_take(struct pool *pool, size_t count, size_t size, struct error *error);
/* A model's or material's name, repaired and cut as the importer does, so that the two match. */
const char *pool_copy_name(struct pool *pool, const char *name, struct error *error);
void pool_finish(struct pool *pool);

#endif
