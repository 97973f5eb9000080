/* Puts lines into a premultiplied image. */
#ifndef INKPOT_LINES_RASTER_H
#define INKPOT_LINES_RASTER_H

#include "renderer/image/image.h"
#include "renderer/lines/strokes.h"

void strokes_draw(struct task *task, const struct strokes *strokes, const struct ink *ink,
                  bool antialias, struct image *image);

void dot_draw(struct task *task, struct vec2 centre, float diameter, struct color color,
              bool antialias, struct image *image);

/* Anti-aliases the shading along the spans that have TRAIT_BARE. */
void bare_edges_smooth(struct task *task, const span_list *spans, struct image *image);

#endif
