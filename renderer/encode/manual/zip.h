/* Writes a zip archive as its files come, with one fixed date, so that the same files give the same
 * bytes. */
#ifndef INKPOT_ENCODE_MANUAL_ZIP_H
#define INKPOT_ENCODE_MANUAL_ZIP_H

#include "renderer/encode/stream.h"

struct zip_writer {
    struct stream *out, *directory;
    uint32_t count;
};

struct zip_writer zip_writer_create(struct task *task);
/* `name` is ASCII. Frees `file`. */
void zip_writer_add(struct zip_writer *zip, const char *name, struct stream *file);
/* The bytes outlive the task. */
struct bytes zip_writer_finish(struct zip_writer *zip);

#endif
