/*
 * A 2D display list, in pixels from the top left. The image is at the bottom, then each layer: its
 * fills, its strokes and its text, each in the order they were added. Its memory belongs to a task.
 */
#ifndef INKPOT_PAGE_DRAWING_DRAWING_H
#define INKPOT_PAGE_DRAWING_DRAWING_H

#include "renderer/base/image/color.h"
#include "renderer/base/image/image.h"
#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"
#include "renderer/page/drawing/layers.h"
#include "renderer/page/drawing/notes.h"

struct box2 {
    struct vec2 low, high;
};

static inline struct box2 box2_with(struct box2 box, struct vec2 point) {
    return (struct box2){lesser2(box.low, point), greater2(box.high, point)};
}

static inline struct box2 box2_grown(struct box2 box, float by) {
    return (struct box2){sub2(box.low, (struct vec2){by, by}),
                         add2(box.high, (struct vec2){by, by})};
}

struct pen {
    bool enabled;
    float width;
    struct color color;
};

struct stroke_point {
    struct vec2 at;
    float width;
    float radius; /* if not 0, the way to the next point is an arc: clockwise if it is positive */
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

enum { MAX_CIRCLE_POINTS = 256 };

/* A regular polygon within 0.02 pixels of the circle, clockwise. Returns how many points. */
int circle_points(struct vec2 centre, float radius, struct vec2 points[MAX_CIRCLE_POINTS]);

/* `style` gives the layer, part, width, colour and dashes, and whether to close the line. */
void drawing_add_stroke(struct task *task, struct drawing *drawing, struct stroke style,
                        const struct vec2 *points, size_t count);
/* Starts a fill with the layer, part and colour of `style`. drawing_add_ring gives it its shape. */
void drawing_add_fill(struct task *task, struct drawing *drawing, struct fill style);
/* Adds an outline or a hole to the latest fill. */
void drawing_add_ring(struct task *task, struct drawing *drawing, const struct vec2 *points,
                      size_t count);
void drawing_add_circle(struct task *task, struct drawing *drawing, struct stroke style,
                        struct vec2 centre, float radius);
void drawing_add_disc(struct task *task, struct drawing *drawing, struct fill style,
                      struct vec2 centre, float radius);
/* Copies the string, as valid UTF-8 with a space for each control code and noncharacter. */
void drawing_add_text(struct task *task, struct drawing *drawing, struct drawing_text text);

/* Copies the strokes, fills and text of `other` onto it. */
void drawing_append(struct task *task, struct drawing *drawing, const struct drawing *other);

bool drawing_is_blank(const struct drawing *drawing, struct color background);
bool drawing_has_layer(const struct drawing *drawing, int layer);

/* Moves all of its memory into `pool`. */
void drawing_move_to(struct pool *pool, const struct drawing *drawing);
/* Frees it early, and leaves it empty. */
void drawing_finish(struct drawing *drawing);

static inline void strokes_finish(struct strokes *strokes) {
    pool_free(strokes->points.items);
    pool_free(strokes->list.items);
    *strokes = (struct strokes){0};
}

#endif
