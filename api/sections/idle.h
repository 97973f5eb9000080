/* Warnings for keys that were understood but change nothing in this picture. */
#ifndef INKPOT_API_SECTIONS_IDLE_H
#define INKPOT_API_SECTIONS_IDLE_H

#include <jansson.h>

#include "renderer/job.h"

/* `job` has been read whole from `tidy`. A value that is its preset's or the default gets none. */
bool idle_warn(json_t *tidy, const struct job *job, struct warnings *warnings, struct error *error);

#endif
