/* A manual's plan, as the `json` format gives it. */
#ifndef INKPOT_PIPELINE_LAYOUT_MANUAL_JSON_H
#define INKPOT_PIPELINE_LAYOUT_MANUAL_JSON_H

#include "renderer/encode/stream.h"
#include "renderer/pipeline/layout/manual_plan.h"

/* Writes members of an object, with no braces and no comma before or after them. */
void manual_json_members(struct stream *out, const struct manual_plan *manual,
                         const struct job *job);

/* The object that engine_plan gives. */
void manual_json_plan(struct stream *out, const struct manual_plan *manual, const struct job *job);

#endif
