/*
 * A frame as a 2D display list, in pixels from the top left: all that an encoder needs. The
 * background is at the bottom, then the image, then each layer: its fills, its strokes and its
 * text, each in the order they were added. Its memory belongs to the task.
 */
#ifndef INKPOT_PAGE_PAGE_H
#define INKPOT_PAGE_PAGE_H

#include "renderer/base/image/color.h"
#include "renderer/base/image/image.h"
#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"
#include "renderer/page/layers.h"
#include "renderer/page/notes.h"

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
    float dot;       /* above 0 for a chain line: dash, gap, dot, gap */
};

struct strokes {
    LIST(struct stroke_point) points;
    LIST(struct stroke) list;
};

typedef LIST(struct vec2) point_list;

/* A closed outline. Its last point does not repeat its first. */
struct ring {
    uint32_t first, count; /* points */
};

/* Covers what lies within an odd number of its rings, so one ring inside another is a hole. */
struct fill {
    uint32_t first, count; /* rings */
    uint32_t part;         /* of the scene, or NO_INDEX */
    uint8_t layer;
    struct color color;
};

struct fills {
    point_list points;
    LIST(struct ring) rings;
    LIST(struct fill) list;
};

enum text_align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

/* One line of text. font.h measures it. */
struct drawing_text {
    const char *string; /* UTF-8 */
    struct vec2 at;     /* on the baseline: its left end, its centre or its right end */
    float size;         /* of the em */
    float angle;        /* degrees anticlockwise about `at` */
    enum text_align align;
    struct color color;
    uint8_t layer;
};

struct drawing {
    struct image image; /* premultiplied, with the background in it; no pixels if there is none */
    struct rect shaded; /* outside this, the image is only background or bare paper */
    struct strokes strokes;
    struct fills fills;
    LIST(struct drawing_text) texts;
    struct drawing_notes notes;
};

/* The frames of a job. */
struct document {
    int width, height; /* of one page */
    int columns, rows; /* of the sheet that the pages make; 1 by 1 in an animation */
    struct color background;
    bool antialias;
    struct pen pens[LAYER_COUNT]; /* what most of each layer of lines is drawn with */
    int page_count;
    struct drawing *pages;
    const int *cells;      /* each page's place on the sheet, in reading order; NULL for in turn */
    bool frames_are_steps; /* a format with pages gives each its own */
    double mm_per_pixel;   /* 0 if the picture has no size on paper */
    struct vec2 paper;     /* the sheet in mm; 0 if it is just as large as its pages make it */
    const char *const *part_paths; /* valid UTF-8, by part of the scene; any may be NULL */
    uint32_t part_count;           /* of part_paths */
    const struct item_note *items;
    size_t item_count;
    struct warnings *warnings; /* for what a format cannot hold */
};

#define MM_PER_INCH 25.4

/* `style` gives the layer, part, width, colour and dashes, and whether to close the line. */
void drawing_add_stroke(struct task *task, struct drawing *page, struct stroke style,
                        const struct vec2 *points, size_t count);
/* Starts a fill with the layer, part and colour of `style`. drawing_add_ring gives it its shape. */
void drawing_add_fill(struct task *task, struct drawing *page, struct fill style);
/* Adds an outline or a hole to the latest fill. */
void drawing_add_ring(struct task *task, struct drawing *page, const struct vec2 *points,
                      size_t count);
void drawing_add_circle(struct task *task, struct drawing *page, struct stroke style,
                        struct vec2 centre, float radius);
void drawing_add_disc(struct task *task, struct drawing *page, struct fill style,
                      struct vec2 centre, float radius);
/* Copies the string, as valid UTF-8 with a space for each control code and noncharacter. */
void drawing_add_text(struct task *task, struct drawing *page, struct drawing_text text);

bool drawing_is_blank(const struct drawing *page, struct color background);
bool drawing_has_layer(const struct drawing *page, int layer);
/* Whether a vector file has the layer. */
bool document_has_layer(const struct document *document, int layer);
/* What most of a layer is drawn with: the pen of a kind of line, or else its first stroke's. */
struct pen layer_pen(const struct document *document, int layer);

/* Where a page's top left corner lies on the sheet. */
struct vec2 page_origin(const struct document *document, int number);
/* In pixels. Paper need not be a whole number of them. */
struct vec2 sheet_size(const struct document *document);

/* A layer of lines is see-through as a whole, so that joins and crossings are no darker. */
static inline float layer_opacity(const struct document *document, int layer) {
    return layer_is_lines(layer) ? document->pens[layer].color.a : 1;
}

/* An item's own opacity, within a layer that has layer_opacity. */
static inline float opacity_within(float layer, struct color color) {
    return color.a < layer ? color.a / layer : 1;
}

static inline void strokes_finish(struct strokes *strokes) {
    pool_free(strokes->points.items);
    pool_free(strokes->list.items);
    *strokes = (struct strokes){0};
}

#endif
