/* PNG and APNG writing. Thread-safe. */
#ifndef INKPOT_IMAGE_PNG_H
#define INKPOT_IMAGE_PNG_H

#include "renderer/base/limits.h"
#include "renderer/image/image.h"

enum png_layout {
    PNG_LAYOUT_OPAQUE, /* written as RGB; alpha is not read */
    PNG_LAYOUT_ALPHA,  /* premultiplied in memory, written as RGBA with straight alpha */
    PNG_LAYOUT_GREY16, /* red is the high byte and green the low one */
};

struct png_request {
    const struct image *frames; /* all of one size */
    int frame_count;
    double fps; /* above 0 for an APNG that loops for ever; 0 for a still of frames[0] */
    enum png_layout layout;
    bool small; /* spend time on a smaller file */
};

struct bytes {
    uint8_t *data; /* from malloc */
    size_t size;
};

bool png_encode(const struct png_request *request, const struct limits *limits, struct bytes *file,
                struct error *error);

#endif
