/* The shapes that a group can be clipped to, and clipping a drawing's geometry to them. */
#ifndef INKPOT_PAGE_DRAWING_CLIPPING_H
#define INKPOT_PAGE_DRAWING_CLIPPING_H

#include "renderer/page/drawing/drawing.h"

enum clip_shape { CLIP_NONE, CLIP_RECTANGLE, CLIP_CIRCLE };

struct page_clip {
    enum clip_shape shape;
    struct box2 box; /* the rectangle, or the square round the circle */
    bool inverted;   /* what lies outside the shape is kept */
};

typedef LIST(struct page_clip) clip_list;

static inline struct page_clip clip_circle(struct vec2 centre, float radius) {
    return (struct page_clip){CLIP_CIRCLE,
                              .box = box2_grown((struct box2){centre, centre}, radius)};
}

/* Convex and clockwise. Every format clips to this polygon, so they all agree. */
struct clip_outline {
    struct vec2 points[MAX_CIRCLE_POINTS];
    int count;
};

struct clip_outline clip_outline(const struct page_clip *clip);
bool clip_keeps_point(const struct page_clip *clip, struct vec2 point);

/*
 * A copy of the strokes, fills and text that the clip keeps, for a format that cannot clip. Strokes
 * are cut on their centre lines. A text is kept whole or dropped, as its centre is.
 */
struct drawing drawing_clipped(struct task *task, const struct drawing *drawing,
                               const struct page_clip *clip);

#endif
