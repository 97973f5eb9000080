/* A document to a file, by the table of formats.h. */
#ifndef INKPOT_ENCODE_ENCODE_H
#define INKPOT_ENCODE_ENCODE_H

#include "renderer/job.h"
#include "renderer/page/page.h"

/* Draws each view once, in order. The file outlives the task. */
typedef struct bytes encoder(struct task *task, const struct document *document,
                             const struct job *job);

#define X(value, name, extension, content_type, traits, encode) encoder encode;
FORMAT_LIST(X) // NOLINT(readability-redundant-declaration): formats may share an encoder
#undef X

/* The job's frames a second, or with a warning the most that a browser plays in its format. */
double playable_fps(const struct document *document, const struct job *job);

/* In the job's format. */
encoder encode_document;

#endif
