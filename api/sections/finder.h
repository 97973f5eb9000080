/* How the server supplies the models and images that a job names. */
#ifndef INKPOT_API_SECTIONS_FINDER_H
#define INKPOT_API_SECTIONS_FINDER_H

#include "renderer/job.h"

/*
 * Finds what a job names but does not hold. Each callback fails with ERROR_UNKNOWN_MODEL if there
 * is no such thing, and may be NULL. What it gives must stay valid until the job is destroyed.
 */
struct finder {
    /* `id` is 64 lower-case hex digits. Both fill in all of `source`, its digest included. */
    bool (*stored)(void *context, const char *id, struct source *source, struct error *error);
    bool (*library)(void *context, const char *path, struct source *source, struct error *error);
    /* The bytes of a library file that a texture names. */
    bool (*image)(void *context, const char *path, struct file *image, struct error *error);
    void *context;
};

#endif
