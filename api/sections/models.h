/* A job's `model`: finds or decodes each source and texture. */
#ifndef INKPOT_API_SECTIONS_MODELS_H
#define INKPOT_API_SECTIONS_MODELS_H

#include "api/parse/arena.h"
#include "api/sections/finder.h"
#include "api/sections/inline_model.h"

struct model_reader {
    struct file_set uploads; /* the model first; the array lives as long as the job */
    const struct finder *finder;
    struct inline_budget budget;
    struct arena *arena;
    struct warnings *warnings;
    struct error *error;

    bool used_uploads;
    bool is_scene;                 /* of all the uploaded models */
    const bool *is_model;          /* for each upload, where there are several */
    struct digest *upload_digests; /* by the upload that is the model; zero until it is needed */
};

/* `list` is tidy, or NULL for just the upload. Call models_finish even after a failure. */
bool models_read(struct model_reader *reader, json_t *list, struct job *job);
void models_finish(struct job *job);

#endif
