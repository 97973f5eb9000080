#include "renderer/page/drawing/drawing.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/text/text.h"

static const float CIRCLE_TOLERANCE = 0.02f; /* pixels */

void drawing_add_stroke(struct task *task, struct drawing *drawing, struct stroke style,
                        const struct vec2 *points, size_t count) {
    if (count < 2)
        return;
    style.first = drawing->strokes.points.count;
    style.count = count + style.closed;
    style.kind = style.layer == LAYER_HIDDEN ? style.kind : style.layer;
    for (size_t i = 0; i < style.count; i++)
        LIST_ADD(task, drawing->strokes.points,
                 (struct stroke_point){points[i % count], .width = style.width});
    LIST_ADD(task, drawing->strokes.list, style);
}

void drawing_add_fill(struct task *task, struct drawing *drawing, struct fill style) {
    style.first = drawing->fills.rings.count;
    style.count = 0;
    LIST_ADD(task, drawing->fills.list, style);
}

void drawing_add_ring(struct task *task, struct drawing *drawing, const struct vec2 *points,
                      size_t count) {
    struct fills *fills = &drawing->fills;
    if (count < 3)
        return;
    LIST_ADD(task, fills->rings, (struct ring){fills->points.count, count});
    for (size_t i = 0; i < count; i++)
        LIST_ADD(task, fills->points, points[i]);
    fills->list.items[fills->list.count - 1].count++;
}

/* A chord of angle a lies r a² / 8 inside its arc. */
int circle_points(struct vec2 centre, float radius, struct vec2 points[MAX_CIRCLE_POINTS]) {
    int count = 4 * (int)clamp(M_PI / 2 * sqrtf(radius / (8 * CIRCLE_TOLERANCE)) + 1, 3,
                               MAX_CIRCLE_POINTS / 4.0f);
    for (int i = 0; i < count; i++) {
        float angle = 2 * M_PI * i / count;
        points[i] = add2(centre, (struct vec2){radius * cosf(angle), radius * sinf(angle)});
    }
    return count;
}

void drawing_add_circle(struct task *task, struct drawing *drawing, struct stroke style,
                        struct vec2 centre, float radius) {
    struct vec2 points[MAX_CIRCLE_POINTS];
    size_t first = drawing->strokes.points.count;
    style.closed = true;
    drawing_add_stroke(task, drawing, style, points, circle_points(centre, radius, points));
    for (size_t i = first; i < drawing->strokes.points.count; i++)
        drawing->strokes.points.items[i].radius = radius;
}

void drawing_add_disc(struct task *task, struct drawing *drawing, struct fill style,
                      struct vec2 centre, float radius) {
    struct vec2 points[MAX_CIRCLE_POINTS];
    drawing_add_fill(task, drawing, style);
    drawing_add_ring(task, drawing, points, circle_points(centre, radius, points));
}

/* U+FDD0 to U+FDEF and the last two of each plane, which XML or cairo refuses. Gives its length. */
static int noncharacter_at(const uint8_t *at) {
    if (at[0] == 0xef)
        return (at[1] == 0xb7 && at[2] >= 0x90 && at[2] <= 0xaf) || (at[1] == 0xbf && at[2] >= 0xbe)
                   ? 3
                   : 0;
    return at[0] >= 0xf0 && (at[1] & 0xf) == 0xf && at[2] == 0xbf && at[3] >= 0xbe ? 4 : 0;
}

void drawing_add_text(struct task *task, struct drawing *drawing, struct drawing_text text) {
    size_t size = strlen(text.string), capacity = 3 * size + 1; /* a repair may triple a byte */
    if (size == 0)
        return;
    char *string = task_alloc(task, capacity, 1);
    text_copy_name(string, capacity, text.string, size);
    char *kept = string;
    for (const uint8_t *at = (const uint8_t *)string; *at;) {
        int unprintable = *at < ' ' || *at == 0x7f ? 1 : noncharacter_at(at);
        *kept++ = (char)(unprintable ? ' ' : *at);
        at += unprintable ? unprintable : 1;
    }
    *kept = '\0';
    text.string = string;
    LIST_ADD(task, drawing->texts, text);
}

bool drawing_has_layer(const struct drawing *drawing, int layer) {
    bool found = false;
    for (size_t i = 0; !found && i < drawing->strokes.list.count; i++)
        found = drawing->strokes.list.items[i].layer == layer;
    for (size_t i = 0; !found && i < drawing->fills.list.count; i++)
        found =
            drawing->fills.list.items[i].layer == layer && drawing->fills.list.items[i].count > 0;
    for (size_t i = 0; !found && i < drawing->texts.count; i++)
        found = drawing->texts.items[i].layer == layer;
    return found;
}

void drawing_append(struct task *task, struct drawing *drawing, const struct drawing *other) {
    for (size_t i = 0; i < other->strokes.list.count; i++) {
        struct stroke stroke = other->strokes.list.items[i];
        const struct stroke_point *points = &other->strokes.points.items[stroke.first];
        stroke.first = drawing->strokes.points.count;
        for (uint32_t k = 0; k < stroke.count; k++)
            LIST_ADD(task, drawing->strokes.points, points[k]);
        LIST_ADD(task, drawing->strokes.list, stroke);
    }
    for (size_t i = 0; i < other->fills.list.count; i++) {
        const struct fill *fill = &other->fills.list.items[i];
        drawing_add_fill(task, drawing, *fill);
        for (const struct ring *ring = &other->fills.rings.items[fill->first];
             ring < &other->fills.rings.items[fill->first + fill->count]; ring++)
            drawing_add_ring(task, drawing, &other->fills.points.items[ring->first], ring->count);
    }
    for (size_t i = 0; i < other->texts.count; i++)
        drawing_add_text(task, drawing, other->texts.items[i]);
}

bool drawing_is_blank(const struct drawing *drawing, struct color background) {
    for (size_t i = 0; i < drawing->strokes.list.count; i++)
        if (drawing->strokes.list.items[i].color.a > 0)
            return false;
    if (drawing->fills.list.count || drawing->texts.count)
        return false;
    struct pixel pixel = pixel_of_color(background);
    size_t bytes = (size_t)4 * drawing->image.width * drawing->image.height;
    return !drawing->image.pixels ||
           (!memcmp(drawing->image.pixels, &pixel, 4) &&
            !memcmp(drawing->image.pixels, drawing->image.pixels + 4, bytes - 4));
}

void drawing_move_to(struct pool *pool, const struct drawing *drawing) {
    void *const arrays[] = {drawing->image.pixels,         drawing->strokes.points.items,
                            drawing->strokes.list.items,   drawing->fills.points.items,
                            drawing->fills.rings.items,    drawing->fills.list.items,
                            drawing->texts.items,          drawing->notes.parts.items,
                            drawing->notes.balloons.items, drawing->notes.cuts.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        pool_adopt(pool, arrays[i]);
    for (size_t i = 0; i < drawing->texts.count; i++)
        pool_adopt(pool, (void *)drawing->texts.items[i].string);
}

void drawing_finish(struct drawing *drawing) {
    struct pool pool;
    pool_init(&pool);
    drawing_move_to(&pool, drawing);
    pool_finish(&pool);
    *drawing = (struct drawing){0};
}
