/* What is to be painted, and with what. */
#ifndef INKPOT_PAINT_PAINTING_H
#define INKPOT_PAINT_PAINTING_H

#include "renderer/base/image/pixels.h"

struct painting {
    const struct image *shaded; /* premultiplied, on a clear background */
    struct rect bounds;         /* where it is not clear */
    struct color paper;
    float brush; /* the broadest brush's width in pixels */
    float grain;
    uint32_t seed;
};

#endif
