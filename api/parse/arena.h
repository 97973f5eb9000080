/* Memory that lives exactly as long as one job. */
#ifndef INKPOT_API_PARSE_ARENA_H
#define INKPOT_API_PARSE_ARENA_H

#include "renderer/base/error.h"

/* Starts zeroed. */
struct arena {
    struct arena_block *blocks;
};

/* Zeroed; NULL, with the error set, if memory is short. */
void *arena_take(struct arena *arena, size_t count, size_t size, struct error *error);
/* A model's or material's name, repaired and cut as the importer does, so that the two match. */
const char *arena_copy_name(struct arena *arena, const char *name, struct error *error);
const char *arena_copy_text(struct arena *arena, const char *text, struct error *error);
void arena_finish(struct arena *arena);

#endif
