/*
 * Anti-aliases edges that no stroke covers, at no cost to the drawing: knowing exactly where an
 * edge crosses a pixel, it mixes in that share of the neighbour across the edge (after Persson's
 * geometric post-process anti-aliasing, 2011).
 */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/lines/edge_antialias.h"
#include "renderer/lines/segments/budget.h"

/* The rasteriser rounds corners to 1/256 pixel, so this near an edge a centre may be on either
 * side. */
static const float ON_THE_EDGE = 0.01f;

struct touch {
    uint8_t *pixel;
    struct pixel before, after;
};

struct blender {
    struct task *task;
    struct image *image;
    LIST(struct touch) touches;
};

static int difference(const uint8_t *a, const uint8_t *b) {
    return abs(a[0] - b[0]) + abs(a[1] - b[1]) + abs(a[2] - b[2]) + abs(a[3] - b[3]);
}

/* `offset` is from the pixel's centre to the edge, towards `next` if positive. */
static void mix_across(struct blender *blender, uint8_t *pixel, const uint8_t *previous,
                       const uint8_t *next, float offset) {
    bool doubtful = fabsf(offset) < ON_THE_EDGE;
    const uint8_t *own = doubtful ? previous : pixel,
                  *other = doubtful || offset > 0 ? next : previous;
    if (difference(own, other) < 4)
        return;
    unsigned weight = (unsigned)((0.5f - fabsf(offset)) * 256);
    struct touch touch = {.pixel = pixel};
    memcpy(&touch.before, pixel, 4);
    for (int i = 0; i < 4; i++)
        touch.after.bytes[i] = (own[i] * (256 - weight) + other[i] * weight + 128) >> 8;
    LIST_ADD(blender->task, blender->touches, touch);
}

/* Steps along the span's longer axis, called u here; v is the other. */
static void follow_span(struct blender *blender, const struct span *span) {
    const struct image *image = blender->image;
    struct vec2 a = span->ends[0], b = span->ends[1];
    bool steep = fabsf(b.y - a.y) > fabsf(b.x - a.x);
    if (steep) {
        a = (struct vec2){a.y, a.x};
        b = (struct vec2){b.y, b.x};
    }
    int u_size = steep ? image->height : image->width,
        v_size = steep ? image->width : image->height;
    size_t row = (size_t)4 * image->width, u_step = steep ? row : 4, v_step = steep ? 4 : row;
    int end = (int)clamp(greater(a.x, b.x) + 0.5f, 0, u_size);
    for (int u = (int)clamp(lesser(a.x, b.x) + 0.5f, 0, u_size); u < end; u++) {
        float crossing = mix(a.y, b.y, (u + 0.5f - a.x) / (b.x - a.x));
        if (!(crossing >= 0 && crossing < v_size))
            continue;
        int v = (int)crossing;
        uint8_t *pixel = image->pixels + u * u_step + v * v_step;
        mix_across(blender, pixel, v > 0 ? pixel - v_step : pixel,
                   v + 1 < v_size ? pixel + v_step : pixel, crossing - v - 0.5f);
    }
}

void edges_antialias(struct task *task, const span_list *spans, struct image *image) {
    struct blender blender = {.task = task, .image = image};
    for (size_t i = 0; i < spans->count; i++) {
        if (spans->items[i].traits & TRAIT_ALIASED)
            follow_span(&blender, &spans->items[i]);
        lines_check_budget(task, blender.touches.count / 4);
    }
    /* Where several edges cross one pixel, the one that changes it most is used. */
    for (size_t i = 0; i < blender.touches.count; i++) {
        const struct touch *touch = &blender.touches.items[i];
        if (difference(touch->after.bytes, touch->before.bytes) >
            difference(touch->pixel, touch->before.bytes))
            memcpy(touch->pixel, &touch->after, 4);
    }
    pool_free(blender.touches.items);
}
