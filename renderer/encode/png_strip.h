/* Filters a picture in strips of rows, which stay in the processor's cache and bound the memory. */
#ifndef INKPOT_ENCODE_PNG_STRIP_H
#define INKPOT_ENCODE_PNG_STRIP_H

#include "renderer/encode/png_compress.h"

struct strip {
    const struct png_pixels *pixels;
    size_t row_size; /* packed, without the filter's number */
    int max_rows;
    uint8_t *rows[2]; /* scratch for a packed row and the one above it */
    uint8_t *filtered, *compressed;
    size_t compressed_capacity;
};

int strip_rows(const struct png_pixels *pixels);
struct strip strip_create(struct task *task, const struct png_pixels *pixels);
void strip_finish(struct strip *strip);

/* Whether each of `count` rows from `y` on equals the row above it. */
bool rows_repeat(const struct image *image, int y, int count);
/* Filters `count` rows from `first` on, or as many as are left, and returns their size. */
size_t strip_filter(struct strip *strip, enum filter filter, int first, int count);

_Noreturn void fail_to_compress(struct task *task);

#endif
