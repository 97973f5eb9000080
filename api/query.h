/* Dotted keys from a query or a command line, laid over a job. */
#ifndef INKPOT_API_QUERY_H
#define INKPOT_API_QUERY_H

#include <jansson.h>

#include "api/parse/pair.h"
#include "renderer/base/error.h"

/* Changes a tidy job (api/parse/tree.h), whatever the order of the pairs, which must outlive it. */
bool query_apply(json_t *job, const struct pair *pairs, size_t count, struct error *error);

/* False, with the error set, for more pairs than a job may have. */
bool query_check_count(size_t count, struct error *error);

#endif
