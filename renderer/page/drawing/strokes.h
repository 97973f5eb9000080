/* Cuts strokes into the plainer pieces that a pen or a file format can draw. */
#ifndef INKPOT_PAGE_DRAWING_STROKES_H
#define INKPOT_PAGE_DRAWING_STROKES_H

#include "renderer/page/drawing/drawing.h"

bool strokes_have_dashes(const struct strokes *strokes);
/* A copy in which each dashed stroke is a solid one for each dash. */
struct strokes strokes_as_solid(struct task *task, const struct strokes *strokes);
/* The same in place. */
void strokes_cut_dashes(struct task *task, struct strokes *strokes);

/* A part of a stroke that can be drawn as a path of one width. */
struct even_run {
    const struct stroke_point *points;
    uint32_t count; /* a closed run's last point does not repeat its first */
    bool closed;
    float width;
};

/* Moves on to a stroke's next run, from one that is all zero to its first. False after the last. */
bool stroke_next_run(const struct strokes *strokes, const struct stroke *stroke,
                     struct even_run *run);

/* The straight segment or the arc with which some points start. */
struct path_piece {
    uint32_t segments;
    double radius; /* 0 if it is straight */
    double centre[2];
    double start, sweep; /* radians, clockwise from the right */
};

/* `points` has segments + 1. An arc ends before it would turn further than `most_sweep`. */
struct path_piece first_path_piece(const struct stroke_point *points, uint32_t segments,
                                   double most_sweep);

#endif
