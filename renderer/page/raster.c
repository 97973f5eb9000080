/*
 * A pixel's coverage is worked out from its distance to a stroke's centre line. Strokes of one
 * colour gather in a mask that keeps the greatest coverage, so joins and crossings are no darker.
 */
#include "renderer/page/raster.h"

#include <string.h>

#include "renderer/base/pixels.h"
#include "renderer/base/simd.h"

enum { LANES = 8, STAMP_LANES = 16 };

struct mask {
    struct task *task;
    struct image *image;
    uint8_t *coverage; /* rows are padded, so that whole groups of lanes can be written */
    size_t stride;
    int top, bottom; /* the rows that are not empty */
    bool antialias;
};

static struct mask mask_create(struct task *task, struct image *image, bool antialias) {
    size_t stride = (size_t)image->width + STAMP_LANES;
    return (struct mask){
        task, image, task_zeroed(task, stride, image->height), stride, image->height, 0, antialias};
}

/* A stretch of stroke, set up for measuring distances. */
struct capsule {
    struct vec2 start, along;
    float inverse_length_squared, radius, widening;
};

static inline void cover_lanes(const struct capsule *capsule, int first, float y,
                               uint8_t *restrict coverage) {
    int32_t values[LANES];
#pragma GCC unroll 1 /* or it is unrolled first, and then not vectorised */
    for (int i = 0; i < LANES; i++) {
        struct vec2 offset = {(float)(first + i) + 0.5f - capsule->start.x, y - capsule->start.y};
        float t = clamp(dot2(offset, capsule->along) * capsule->inverse_length_squared, 0, 1);
        float radius = capsule->radius + capsule->widening * t,
              distance = distance2(offset, scale2(capsule->along, t));
        /* What a pixel-wide box takes of the stroke's cross-section. */
        values[i] = (int)(clamp(radius + 0.5f - distance, 0, lesser(2 * radius, 1)) * 255 + 0.5f);
    }
#pragma GCC unroll 1
    for (int i = 0; i < LANES; i++)
        coverage[i] = (uint8_t)values[i] > coverage[i] ? (uint8_t)values[i] : coverage[i];
}

SIMD_CLONES static void cover_stretch(struct mask *mask, struct stroke_point start,
                                      struct stroke_point end) {
    struct vec2 along = sub2(end.at, start.at);
    struct capsule capsule = {start.at, along, 1 / greater(dot2(along, along), 1e-12f),
                              start.width / 2, (end.width - start.width) / 2};
    float reach = greater(start.width, end.width) / 2 + 0.5f,
          rise = fabsf(along.y) > 1e-6f ? along.y : 1e-6f;
    int width = mask->image->width, height = mask->image->height;
    int top = (int)clamp(lesser(start.at.y, end.at.y) - reach + 0.5f, 0, height);
    int bottom = (int)clamp(greater(start.at.y, end.at.y) + reach + 0.5f, 0, height);
    for (int row = top; row < bottom; row++) {
        float y = row + 0.5f;
        float a = start.at.x + along.x * clamp((y - reach - start.at.y) / rise, 0, 1);
        float b = start.at.x + along.x * clamp((y + reach - start.at.y) / rise, 0, 1);
        int left = (int)clamp(lesser(a, b) - reach + 0.5f, 0, width),
            right = (int)clamp(greater(a, b) + reach + 0.5f, 0, width);
        for (int x = left; x < right; x += LANES)
            cover_lanes(&capsule, x, y, &mask->coverage[row * mask->stride + x]);
        mask->task->work += 2 + (right - left) / 2;
    }
    mask->top = top < mask->top ? top : mask->top;
    mask->bottom = bottom > mask->bottom ? bottom : mask->bottom;
}

static struct stroke_point point_between(struct stroke_point start, struct stroke_point end,
                                         float t) {
    return (struct stroke_point){mix2(start.at, end.at, t), mix(start.width, end.width, t)};
}

/* `along` is how far into the stroke this stretch starts. */
static void cover_dashes(struct mask *mask, const struct stroke *stroke,
                         const struct stroke_point *start, float along, float length) {
    float period = stroke->dash + stroke->gap;
    for (int dash = (int)(along / period); dash * period < along + length - 0.01f; dash++) {
        float from = greater(dash * period - along, 0),
              to = lesser(dash * period + stroke->dash - along, length);
        if (from < to)
            cover_stretch(mask, point_between(start[0], start[1], from / length),
                          point_between(start[0], start[1], to / length));
    }
}

static void cover_stroke(struct mask *mask, const struct strokes *strokes,
                         const struct stroke *stroke) {
    const struct stroke_point *points = &strokes->points.items[stroke->first];
    float along = 0;
    for (uint32_t i = 0; i + 1 < stroke->count; i++) {
        if (stroke->gap > 0) {
            float length = distance2(points[i].at, points[i + 1].at);
            cover_dashes(mask, stroke, &points[i], along, length);
            along += length;
        } else {
            cover_stretch(mask, points[i], points[i + 1]);
        }
        task_spend(mask->task, 4);
    }
}

static inline void stamp_lanes(const uint8_t *coverage, int count, struct pixel color,
                               uint8_t *restrict pixels) {
    for (int x = 0; x < count; x++)
        pixel_cover(pixels + 4 * x, color, coverage[x]);
}

SIMD_CLONES static void stamp_row(uint8_t *coverage, int width, bool antialias, struct pixel color,
                                  uint8_t *row) {
    for (int first = 0; first < width; first += STAMP_LANES) {
        uint64_t words[2];
        memcpy(words, coverage + first, STAMP_LANES);
        if (!(words[0] | words[1]))
            continue;
        for (int x = first; !antialias && x < first + STAMP_LANES; x++)
            coverage[x] = coverage[x] > 127 ? 255 : 0;
        if (first + STAMP_LANES <= width)
            stamp_lanes(coverage + first, STAMP_LANES, color, row + 4 * first);
        else
            stamp_lanes(coverage + first, width - first, color, row + 4 * first);
        memset(coverage + first, 0, STAMP_LANES);
    }
}

/* Paints through the mask and leaves it empty. */
static void stamp(struct mask *mask, struct color color) {
    struct pixel pixel = pixel_of_color(color);
    for (int y = mask->top; y < mask->bottom; y++) {
        stamp_row(&mask->coverage[y * mask->stride], mask->image->width, mask->antialias, pixel,
                  image_pixel(mask->image, 0, y));
        task_spend(mask->task, mask->image->width / LANES);
    }
    mask->top = mask->image->height;
    mask->bottom = 0;
}

static void draw_strokes_of(struct mask *mask, const struct strokes *strokes, int layer, int kind,
                            struct color *color) {
    for (size_t i = 0; i < strokes->list.count; i++) {
        const struct stroke *stroke = &strokes->list.items[i];
        if (stroke->layer != layer || stroke->kind != kind)
            continue;
        if (!color_equals(*color, stroke->color))
            stamp(mask, *color);
        *color = stroke->color;
        cover_stroke(mask, strokes, stroke);
    }
}

static void draw_strokes(struct task *task, const struct strokes *strokes, bool antialias,
                         struct image *image) {
    if (strokes->list.count == 0)
        return;
    struct mask mask = mask_create(task, image, antialias);
    struct layer_order order = layers_in_order();
    struct color color = {0};
    for (int i = 0; i < LAYER_COUNT; i++)
        for (int j = 0; j < LAYER_COUNT; j++)
            if (i == j || order.layers[i] == LAYER_HIDDEN)
                draw_strokes_of(&mask, strokes, order.layers[i], order.layers[j], &color);
    stamp(&mask, color);
    pool_free(mask.coverage);
}

static struct image take_image(struct task *task, struct document *document, int number) {
    struct image image = document->pages[number].image;
    document->pages[number].image = (struct image){0};
    if (image.pixels)
        return image;
    image = image_allocate(task, document->width, document->height);
    image_fill(&image, (struct rect){0, 0, image.width, image.height},
               pixel_of_color(document->background));
    return image;
}

struct image page_rasterize(struct task *task, struct document *document, int number) {
    struct image image = take_image(task, document, number);
    draw_strokes(task, &document->pages[number].strokes, document->antialias, &image);
    strokes_finish(&document->pages[number].strokes);
    return image;
}

struct image sheet_rasterize(struct task *task, struct document *document, bool marks) {
    struct image (*draw)(struct task *, struct document *, int) =
        marks ? page_rasterize : take_image;
    if (document->page_count == 1)
        return draw(task, document, 0);
    struct image sheet = image_allocate(task, document->columns * document->width,
                                        document->rows * document->height);
    if (document->columns * document->rows > document->page_count)
        image_fill(&sheet,
                   (struct rect){0, sheet.height - document->height, sheet.width, sheet.height},
                   pixel_of_color(document->background));
    for (int i = 0; i < document->page_count; i++) {
        struct image image = draw(task, document, i);
        struct vec2 origin = page_origin(document, i);
        image_paste(&sheet, &image, (int)origin.x, (int)origin.y);
        pool_free(image.pixels);
    }
    return sheet;
}

void dot_draw(struct task *task, struct vec2 centre, float diameter, struct color color,
              bool antialias, struct image *image) {
    struct mask mask = mask_create(task, image, antialias);
    cover_stretch(&mask, (struct stroke_point){centre, diameter},
                  (struct stroke_point){centre, diameter});
    stamp(&mask, color);
    pool_free(mask.coverage);
}
