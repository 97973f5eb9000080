/* From what a client sent to a job that the renderer can trust. Thread-safe. */
#ifndef INKPOT_API_REQUEST_H
#define INKPOT_API_REQUEST_H

#include "renderer/base/limits.h"
#include "renderer/job.h"

enum { MAX_JOB_BYTES = 32 << 20 };

/* A dotted job key and its value, both already percent-decoded. A NULL value counts as "". */
struct pair {
    const char *key, *value;
};

struct request {
    struct file body;         /* a job or a model file, told apart by content; size 0 for none */
    struct file_set uploads;  /* a multipart request's files, with the `model` part first */
    const struct pair *pairs; /* query or command line, less the server's own keys */
    size_t pair_count;
};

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

/* False for a model file, glTF included. Reads no further than the first telling key. */
bool is_job_text(const struct file *body);

/*
 * The job borrows the bytes and names of the request's files, and nothing else of it. This decodes
 * and hashes models, so it takes microseconds only for a request with no model in it.
 */
struct job *job_read(const struct request *request, const struct finder *finder,
                     const struct limits *limits, struct error *error);
void job_destroy(struct job *job);

/* The rest take only a job from job_read. */

/* Keys that were understood but have no effect on this picture. */
const struct warnings *job_warnings(const struct job *job);

/* Covers every setting and the models' content, however they were spelled. */
bool job_digest(const struct job *job, struct digest *digest, struct error *error);

#endif
