/* Strokes as SVG, gathered frame by frame. */
#ifndef INKPOT_LINES_SVG_H
#define INKPOT_LINES_SVG_H

#include "renderer/image/png.h"
#include "renderer/lines/strokes.h"

typedef LIST(char) text_list;

/* All zero is an empty drawing. Its memory belongs to the task. */
struct svg {
    text_list layers[LINE_KIND_COUNT + 1]; /* the paths of each kind, then the hidden ones */
};

void svg_add_strokes(struct task *task, struct svg *svg, const struct strokes *strokes,
                     const struct ink *ink, struct vec2 offset);

/* `shading` is a PNG of the whole page, or empty: then `background` is drawn instead. */
struct bytes svg_finish(struct task *task, const struct svg *svg, const struct ink *ink, int width,
                        int height, struct color background, struct bytes shading);

#endif
