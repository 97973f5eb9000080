/* A picture as the zlib stream that a PNG's data chunks hold. */
#ifndef INKPOT_ENCODE_PNG_COMPRESS_H
#define INKPOT_ENCODE_PNG_COMPRESS_H

#include "renderer/base/image/image.h"
#include "renderer/base/limits.h"
#include "renderer/encode/png_scanline.h"

struct compression_task {
    const struct image *image;
    enum png_layout layout;
    const struct limits *limits;
    /* Receives the stream piece by piece; false if memory is short. */
    bool (*write)(void *context, const uint8_t *data, size_t size);
    void *context;
    bool spare_cores;
};

/* The Up filter and ISA-L. */
bool compress_fast(const struct compression_task *task, struct error *error);
/* Whichever filter suits the picture, and zlib. */
bool compress_small(const struct compression_task *task, struct error *error);

#endif
