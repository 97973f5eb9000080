/* A file that is being written in memory. It belongs to the task until it is finished. */
#ifndef INKPOT_ENCODE_STREAM_H
#define INKPOT_ENCODE_STREAM_H

#include <stdio.h>

#include "renderer/base/files.h"
#include "renderer/base/task.h"

struct stream {
    struct task *task;
    FILE *file;
    char *data;
    size_t size;
    bool failed; /* a write ran out of memory */
};

struct stream *stream_create(struct task *task);
/* Frees the stream. The bytes outlive the task. */
struct bytes stream_finish(struct stream *stream);

/* These never fail the task, so a library's callback may use them. stream_check reports it. */
bool stream_write(struct stream *stream, const void *bytes, size_t size);
void stream_print(struct stream *stream, const char *format, ...) PRINTF_LIKE(2);
/* `before`, then the number without trailing zeros, whatever the locale. */
void stream_number(struct stream *stream, char before, double value, int decimals);
/* As text or as an attribute's value, in XML or HTML. */
void stream_escaped(struct stream *stream, const char *string);
void stream_base64(struct stream *stream, struct bytes bytes);

/* Fails the task if it is out of memory or time, or if the file has grown too large. */
void stream_check(struct stream *stream);

#endif
