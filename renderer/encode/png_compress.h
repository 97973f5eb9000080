/* A picture as the zlib stream that a PNG's data chunks hold. */
#ifndef INKPOT_ENCODE_PNG_COMPRESS_H
#define INKPOT_ENCODE_PNG_COMPRESS_H

#include "renderer/base/image/image.h"
#include "renderer/base/task.h"
#include "renderer/encode/png_scanline.h"

struct png_pixels {
    const struct image *image;
    enum png_layout layout;
    /* Receives the stream piece by piece, on the calling thread. It may fail the task. */
    void (*write)(void *context, const uint8_t *data, size_t size);
    void *context;
};

/* The Up filter and ISA-L, on the task's spare cores. The bytes do not depend on how many. */
void compress_fast(struct task *task, const struct png_pixels *pixels);
/* Whichever filter suits the picture, and zlib. */
void compress_small(struct task *task, const struct png_pixels *pixels);

#endif
