/* Models written out in a job: `mesh`, and `patches` with or without `points`. */
#ifndef INKPOT_API_SECTIONS_INLINE_MODEL_H
#define INKPOT_API_SECTIONS_INLINE_MODEL_H

#include <jansson.h>

#include "api/parse/place.h"
#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"

/* What the job's inline models have used so far. */
struct inline_budget {
    const struct limits *limits;
    uint64_t triangles, patches;
};

/*
 * Both fill in a model from model_create, which the caller destroys even on failure. `tidy` is one
 * model of a job, and `place` is where it is.
 */
bool mesh_read(const json_t *tidy, struct model *model, struct inline_budget *budget,
               const struct place *place, struct error *error);
bool patches_read(const json_t *tidy, struct model *model, struct inline_budget *budget,
                  const struct place *place, struct error *error);

#endif
