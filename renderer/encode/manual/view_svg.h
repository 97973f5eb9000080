/* One view of a manual as a small SVG: whole numbers, relative moves, and one path for like lines.
 */
#ifndef INKPOT_ENCODE_MANUAL_VIEW_SVG_H
#define INKPOT_ENCODE_MANUAL_VIEW_SVG_H

#include "renderer/encode/encode.h"
#include "renderer/encode/stream.h"

struct view_svg {
    struct drawing drawing;
    bool is_round;
    int box[4];       /* the viewBox: a large view is cropped to what it shows */
    struct vec2 size; /* of that, in mm */
};

/* Draws the view. Free it with drawing_finish. */
struct view_svg view_svg_draw(struct task *task, const struct document *document, uint32_t view);

/* The elements within the <svg>. A part's region is a path with its number as `data-part`. */
void view_svg_put(struct stream *out, const struct view_svg *svg, const struct document *document,
                  const struct job *job);

/* As #rrggbb, without its alpha. */
void put_hex_color(struct stream *out, struct color color);

#endif
