/*
 * A frame as a 2D display list, in pixels from the top left: all that an encoder needs. The
 * background is at the bottom, then the image, then each layer. Its memory belongs to the task.
 */
#ifndef INKPOT_PAGE_PAGE_H
#define INKPOT_PAGE_PAGE_H

#include "renderer/base/color.h"
#include "renderer/base/image.h"
#include "renderer/base/task.h"
#include "renderer/base/vec.h"
#include "renderer/page/layers.h"

struct pen {
    bool enabled;
    float width;
    struct color color;
};

struct stroke_point {
    struct vec2 at;
    float width;
};

/* Has round ends and joins. */
struct stroke {
    uint32_t first, count; /* points; a closed stroke's last repeats its first */
    uint32_t part;         /* of the scene, or NO_INDEX */
    uint8_t layer;
    uint8_t kind; /* of a line of the model; the same as `layer` unless it is hidden */
    bool closed;
    float width; /* where it does not taper */
    struct color color;
    float dash, gap; /* lengths along the centre line; a gap of 0 is a solid line */
};

struct strokes {
    LIST(struct stroke_point) points;
    LIST(struct stroke) list;
};

struct page {
    struct image image; /* premultiplied, with the background in it; no pixels if there is none */
    struct strokes strokes;
};

/* The frames of a job. */
struct document {
    int width, height; /* of one page */
    int columns, rows; /* of the sheet that the pages make; 1 by 1 in an animation */
    struct color background;
    bool antialias;
    struct pen pens[LAYER_COUNT]; /* what most of each layer is drawn with */
    int page_count;
    struct page *pages;
};

/* Where a page's top left corner lies on the sheet. */
static inline struct vec2 page_origin(const struct document *document, int number) {
    int column = number % document->columns, row = number / document->columns % document->rows;
    return (struct vec2){column * document->width, row * document->height};
}

static inline void strokes_finish(struct strokes *strokes) {
    pool_free(strokes->points.items);
    pool_free(strokes->list.items);
    *strokes = (struct strokes){0};
}

#endif
