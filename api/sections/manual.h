/* The `manual` section. */
#ifndef INKPOT_API_SECTIONS_MANUAL_H
#define INKPOT_API_SECTIONS_MANUAL_H

#include "api/parse/selectors.h"

/* `job` is a whole tidy job. If it is a manual, it gains a manual's default style and output. */
bool manual_read(struct selector_store *store, json_t *job, struct manual_spec *manual);

/* For the digest. NULL if memory is short. */
json_t *manual_write(const struct manual_spec *manual);

#endif
