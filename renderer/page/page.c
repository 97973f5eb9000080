#include "renderer/page/page.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/text.h"

enum { MOST_CIRCLE_POINTS = 256 };
static const float CIRCLE_TOLERANCE = 0.02f; /* pixels */

void drawing_add_stroke(struct task *task, struct drawing *page, struct stroke style,
                        const struct vec2 *points, size_t count) {
    if (count < 2)
        return;
    style.first = page->strokes.points.count;
    style.count = count + style.closed;
    style.kind = style.layer == LAYER_HIDDEN ? style.kind : style.layer;
    for (size_t i = 0; i < style.count; i++)
        LIST_ADD(task, page->strokes.points, (struct stroke_point){points[i % count], style.width});
    LIST_ADD(task, page->strokes.list, style);
}

void drawing_add_fill(struct task *task, struct drawing *page, struct fill style) {
    style.first = page->fills.rings.count;
    style.count = 0;
    LIST_ADD(task, page->fills.list, style);
}

void drawing_add_ring(struct task *task, struct drawing *page, const struct vec2 *points,
                      size_t count) {
    struct fills *fills = &page->fills;
    if (count < 3)
        return;
    LIST_ADD(task, fills->rings, (struct ring){fills->points.count, count});
    for (size_t i = 0; i < count; i++)
        LIST_ADD(task, fills->points, points[i]);
    fills->list.items[fills->list.count - 1].count++;
}

/* A chord of angle a lies r a² / 8 inside its arc. Returns how many points. */
static int circle_points(struct vec2 centre, float radius, struct vec2 points[MOST_CIRCLE_POINTS]) {
    int count = 4 * (int)clamp(M_PI / 2 * sqrtf(radius / (8 * CIRCLE_TOLERANCE)) + 1, 3,
                               MOST_CIRCLE_POINTS / 4.0f);
    for (int i = 0; i < count; i++) {
        float angle = 2 * M_PI * i / count;
        points[i] = add2(centre, (struct vec2){radius * cosf(angle), radius * sinf(angle)});
    }
    return count;
}

void drawing_add_circle(struct task *task, struct drawing *page, struct stroke style,
                        struct vec2 centre, float radius) {
    struct vec2 points[MOST_CIRCLE_POINTS];
    style.closed = true;
    drawing_add_stroke(task, page, style, points, circle_points(centre, radius, points));
}

void drawing_add_disc(struct task *task, struct drawing *page, struct fill style,
                      struct vec2 centre, float radius) {
    struct vec2 points[MOST_CIRCLE_POINTS];
    drawing_add_fill(task, page, style);
    drawing_add_ring(task, page, points, circle_points(centre, radius, points));
}

/* U+FDD0 to U+FDEF and the last two of each plane, which XML or cairo refuses. Gives its length. */
static int noncharacter_at(const uint8_t *at) {
    if (at[0] == 0xef)
        return (at[1] == 0xb7 && at[2] >= 0x90 && at[2] <= 0xaf) || (at[1] == 0xbf && at[2] >= 0xbe)
                   ? 3
                   : 0;
    return at[0] >= 0xf0 && (at[1] & 0xf) == 0xf && at[2] == 0xbf && at[3] >= 0xbe ? 4 : 0;
}

void drawing_add_text(struct task *task, struct drawing *page, struct drawing_text text) {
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
    LIST_ADD(task, page->texts, text);
}

bool drawing_has_layer(const struct drawing *page, int layer) {
    bool found = false;
    for (size_t i = 0; !found && i < page->strokes.list.count; i++)
        found = page->strokes.list.items[i].layer == layer;
    for (size_t i = 0; !found && i < page->fills.list.count; i++)
        found = page->fills.list.items[i].layer == layer && page->fills.list.items[i].count > 0;
    for (size_t i = 0; !found && i < page->texts.count; i++)
        found = page->texts.items[i].layer == layer;
    return found;
}

bool document_has_layer(const struct document *document, int layer) {
    bool found = layer_is_lines(layer);
    for (int i = 0; !found && i < document->page_count; i++)
        found = drawing_has_layer(&document->pages[i], layer);
    return found;
}

struct vec2 page_origin(const struct document *document, int number) {
    int cell = document->cells ? document->cells[number] : number;
    int column = cell % document->columns, row = cell / document->columns % document->rows;
    return (struct vec2){column * document->width, row * document->height};
}

struct vec2 sheet_size(const struct document *document) {
    if (document->paper.x > 0)
        return (struct vec2){document->paper.x / document->mm_per_pixel,
                             document->paper.y / document->mm_per_pixel};
    return (struct vec2){document->columns * document->width, document->rows * document->height};
}

struct pen layer_pen(const struct document *document, int layer) {
    if (layer_is_lines(layer))
        return document->pens[layer];
    for (const struct drawing *page = document->pages;
         page < document->pages + document->page_count; page++)
        for (size_t i = 0; i < page->strokes.list.count; i++) {
            const struct stroke *stroke = &page->strokes.list.items[i];
            if (stroke->layer == layer)
                return (struct pen){true, stroke->width, stroke->color};
        }
    return (struct pen){.color = {0, 0, 0, 1}};
}

bool drawing_is_blank(const struct drawing *page, struct color background) {
    for (size_t i = 0; i < page->strokes.list.count; i++)
        if (page->strokes.list.items[i].color.a > 0)
            return false;
    if (page->fills.list.count || page->texts.count)
        return false;
    struct pixel pixel = pixel_of_color(background);
    size_t bytes = (size_t)4 * page->image.width * page->image.height;
    return !page->image.pixels || (!memcmp(page->image.pixels, &pixel, 4) &&
                                   !memcmp(page->image.pixels, page->image.pixels + 4, bytes - 4));
}
