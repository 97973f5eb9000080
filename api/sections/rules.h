/* What no single key decides: defaults that depend on other keys, contradictions and size. */
#ifndef INKPOT_API_SECTIONS_RULES_H
#define INKPOT_API_SECTIONS_RULES_H

#include <jansson.h>

#include "api/parse/place.h"
#include "renderer/base/limits.h"
#include "renderer/job.h"

/* For a job whose camera, style, frames and output have been filled in from `tidy`. */
bool rules_settle(const json_t *tidy, struct job *job, const struct limits *limits,
                  struct warnings *warnings, struct error *error);

/* `tidy` is the camera's own keys, or NULL. */
bool rules_settle_camera(const json_t *tidy, bool has_views, struct camera_spec *camera,
                         const struct place *place, struct error *error);

#endif
