/* Repaints a smoothly lit picture in brush strokes on paper. */
#ifndef INKPOT_PAINT_PAINT_H
#define INKPOT_PAINT_PAINT_H

#include "renderer/paint/painting.h"

/* Fills `canvas`, which is the shaded picture's size. */
void paint_picture(struct task *task, const struct painting *painting, struct image *canvas);

#endif
