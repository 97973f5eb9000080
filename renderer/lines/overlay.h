/* Straight lines that are no part of the model, but that it hides: trails and section hatching. */
#ifndef INKPOT_LINES_OVERLAY_H
#define INKPOT_LINES_OVERLAY_H

#include "renderer/lines/segments/segments.h"

struct overlay_line {
    struct line3 line;
    uint32_t part;
};

typedef LIST(struct overlay_line) overlay_list;

/* Adds what shows of them to the drawing, with the layer, width, colour and dashes of `style`. */
void overlay_draw(struct task *task, const struct trace_request *request,
                  const struct overlay_line *lines, size_t count, struct stroke style,
                  struct drawing *drawing);

/* Parallel lines across the cap that is this group, about `spacing` apart and `lift` off it, in
 * mesh units. */
void section_hatch_add(struct task *task, const struct visible_set *visible, uint32_t number,
                       float spacing, float lift, overlay_list *lines);

#endif
