/* The rules between the keys of `output`, and between them and the camera and the style. */
#ifndef INKPOT_API_SECTIONS_OUTPUT_RULES_H
#define INKPOT_API_SECTIONS_OUTPUT_RULES_H

#include <jansson.h>

#include "renderer/base/error.h"
#include "renderer/job.h"

bool output_rules_settle(const json_t *tidy, struct job *job, struct warnings *warnings,
                         struct error *error);

#endif
