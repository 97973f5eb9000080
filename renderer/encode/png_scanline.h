/* One row of a picture, from pixels in memory to the bytes that a PNG compresses. */
#ifndef INKPOT_ENCODE_PNG_SCANLINE_H
#define INKPOT_ENCODE_PNG_SCANLINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum png_layout {
    PNG_LAYOUT_OPAQUE, /* written as RGB; alpha is not read */
    PNG_LAYOUT_ALPHA,  /* premultiplied in memory, written as RGBA with straight alpha */
    PNG_LAYOUT_GREY16, /* red is the high byte and green the low one */
};

/* Numbered as in the PNG specification. */
enum filter { FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_PAETH = 4 };

/* How far past the end of its row scanline_pack may write. */
enum { SCANLINE_SLACK = 16 };

size_t scanline_pixel_size(enum png_layout layout);
void scanline_pack(enum png_layout layout, const uint8_t *pixels, size_t width, uint8_t *row);
/* Writes size + 1 bytes: the filter's number, then the row. */
void scanline_filter(enum filter filter, size_t pixel_size, const uint8_t *row,
                     const uint8_t *above, size_t size, uint8_t *out);

#endif
