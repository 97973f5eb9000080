/* What no single key decides: defaults that depend on other keys, contradictions and size. */
#ifndef INKPOT_API_SECTIONS_RULES_H
#define INKPOT_API_SECTIONS_RULES_H

#include <jansson.h>

#include "renderer/base/limits.h"
#include "renderer/job.h"

/* For a job whose camera, style, frames and output have been filled in from `tidy`. */
bool rules_settle(const json_t *tidy, struct job *job, const struct limits *limits,
                  struct warnings *warnings, struct error *error);

#endif
