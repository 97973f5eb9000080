/* From what a client sent to a job that the renderer can trust. Thread-safe. */
#ifndef INKPOT_API_REQUEST_H
#define INKPOT_API_REQUEST_H

#include "api/parse/pair.h"
#include "api/sections/finder.h"
#include "renderer/base/limits.h"
#include "renderer/job.h"

enum { MAX_JOB_BYTES = 32 << 20 };

struct request {
    struct file body;         /* a job or a model file, told apart by content; size 0 for none */
    struct file_set uploads;  /* a multipart request's files, with the `model` part first */
    const struct pair *pairs; /* query or command line, less the server's own keys */
    size_t pair_count;
};

/*
 * False for a model file, glTF included. Stops at the first key that belongs to only one of them.
 */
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
