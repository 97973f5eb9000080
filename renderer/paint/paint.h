/* Repaints a smoothly lit picture in brush strokes on paper. */
#ifndef INKPOT_PAINT_PAINT_H
#define INKPOT_PAINT_PAINT_H

#include "renderer/image/pixels.h"

struct painting {
    const struct image *subject; /* premultiplied, on a clear background */
    struct rect cover;           /* where it is not clear */
    struct color paper;
    float brush; /* the broadest brush's width in pixels */
    float grain;
    uint32_t seed;
};

/* Fills `canvas`, which is the subject's size. */
void paint_picture(struct task *task, const struct painting *painting, struct image *canvas);

#endif
