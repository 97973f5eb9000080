/* The image decoders: libpng, libjpeg, libwebp, libtiff, DDS, and stb_image for the rest. */
#ifndef INKPOT_IMPORT_RASTER_RASTER_CODECS_H
#define INKPOT_IMPORT_RASTER_RASTER_CODECS_H

#include "renderer/base/files.h"
#include "renderer/base/image/image.h"
#include "renderer/base/limits.h"

struct decoding {
    const struct file *file;
    int max_side; /* a codec that can reduce cheaply may come down to this */
    const struct limits *limits;
    struct image *image; /* the caller frees its pixels, on failure too */
    struct error *error;
};

/* Picks the codec by the file's content. */
bool raster_run_codec(const struct decoding *decoding);

#endif
