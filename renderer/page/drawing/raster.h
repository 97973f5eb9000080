/* Turns a drawing's fills, strokes and text into pixels. */
#ifndef INKPOT_PAGE_DRAWING_RASTER_H
#define INKPOT_PAGE_DRAWING_RASTER_H

#include "renderer/page/drawing/drawing.h"

/* Over a premultiplied image. */
void drawing_rasterize(struct task *task, const struct drawing *drawing, bool antialias,
                       struct image *image);

#endif
