/* Filters a picture in strips of rows, which stay in the processor's cache and bound the memory. */
#ifndef INKPOT_ENCODE_PNG_STRIP_H
#define INKPOT_ENCODE_PNG_STRIP_H

#include "renderer/encode/png_compress.h"

struct strip {
    const struct compression_task *task;
    size_t row_size; /* packed, without the filter's number */
    int max_rows;
    uint8_t *rows[2]; /* scratch for a packed row and the one above it */
    uint8_t *filtered, *compressed;
    size_t compressed_capacity;
};

int strip_rows(const struct compression_task *task);
/* False if memory is short. strip_finish must follow either way. */
bool strip_init(struct strip *strip, const struct compression_task *task);
void strip_finish(struct strip *strip);

/* Whether each of `count` rows from `y` on equals the row above it. */
bool rows_repeat(const struct image *image, int y, int count);
/* Filters `count` rows from `first` on, or as many as are left, and returns their size. */
size_t strip_filter(struct strip *strip, enum filter filter, int first, int count);

static inline bool emit(const struct compression_task *task, const uint8_t *data, size_t size,
                        struct error *error) {
    return task->write(task->context, data, size) || error_no_memory(error);
}

static inline bool compressor_failed(struct error *error) {
    return error_set(error, ERROR_INTERNAL, "The picture could not be compressed.");
}

#endif
