/* The finished lines of a frame: what both the PNG and the SVG are drawn from. */
#ifndef INKPOT_LINES_STROKES_H
#define INKPOT_LINES_STROKES_H

#include "renderer/lines/chains.h"

struct stroke_point {
    struct vec2 at;
    float width;
};

/* Has round ends and joins. */
struct stroke {
    uint32_t first, count; /* points; a closed stroke's last repeats its first */
    uint8_t kind;
    bool hidden, closed;
    float dash, gap; /* lengths along the centre line; a gap of 0 is a solid line */
};

struct strokes {
    LIST(struct stroke_point) points;
    LIST(struct stroke) list;
};

/* Gives chains their width, taper, wobble and dashes. */
struct strokes strokes_of_chains(struct task *task, const struct chains *chains,
                                 const struct ink *ink);
void strokes_finish(struct strokes *strokes);

/* The order in which kinds are laid down, after the hidden lines: the boldest goes on top. */
extern const enum line_kind stroke_order[LINE_KIND_COUNT];

#endif
