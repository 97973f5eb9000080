/*
 * A pixel's coverage is worked out from its distance to a stroke's centre line. Strokes of one
 * colour gather in a mask that keeps the greatest coverage, so joins and crossings are no darker.
 */
#include "renderer/page/drawing/raster.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/math/simd.h"
#include "renderer/base/parallel.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/polygon.h"
#include "renderer/page/drawing/strokes.h"

enum { LANES = 8, COMPOSITE_LANES = 16 };
/* A band with fewer pixels, or fewer points of strokes, takes less time than starting a thread. */
enum { MIN_BAND_PIXELS = 400 * 200, MIN_BAND_POINTS = 250 };

struct mask {
    struct task *task;
    struct image *image;
    struct rect band;  /* the rows that it draws */
    uint8_t *coverage; /* rows are padded, so that whole groups of lanes can be written */
    size_t stride;
    int top, bottom; /* the rows that are not empty */
    bool antialias;
    struct color color; /* of the strokes gathered so far */
};

static uint8_t *mask_row(const struct mask *mask, int y) {
    return &mask->coverage[(y - mask->band.y0) * mask->stride];
}

/* A segment of a stroke, set up for measuring distances. */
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
        /* The stroke's cross-section under a box filter one pixel wide. */
        values[i] = (int)(clamp(radius + 0.5f - distance, 0, lesser(2 * radius, 1)) * 255 + 0.5f);
    }
#pragma GCC unroll 1
    for (int i = 0; i < LANES; i++)
        coverage[i] = (uint8_t)values[i] > coverage[i] ? (uint8_t)values[i] : coverage[i];
}

SIMD_CLONES static void cover_segment(struct mask *mask, struct stroke_point start,
                                      struct stroke_point end) {
    struct vec2 along = sub2(end.at, start.at);
    struct capsule capsule = {start.at, along, 1 / greater(dot2(along, along), 1e-12f),
                              start.width / 2, (end.width - start.width) / 2};
    float reach = greater(start.width, end.width) / 2 + 0.5f,
          rise = fabsf(along.y) > 1e-6f ? along.y : 1e-6f;
    int width = mask->image->width;
    int top = (int)clamp(lesser(start.at.y, end.at.y) - reach + 0.5f, mask->band.y0, mask->band.y1);
    int bottom =
        (int)clamp(greater(start.at.y, end.at.y) + reach + 0.5f, mask->band.y0, mask->band.y1);
    for (int row = top; row < bottom; row++) {
        float y = row + 0.5f;
        float a = start.at.x + along.x * clamp((y - reach - start.at.y) / rise, 0, 1);
        float b = start.at.x + along.x * clamp((y + reach - start.at.y) / rise, 0, 1);
        int left = (int)clamp(lesser(a, b) - reach + 0.5f, 0, width),
            right = (int)clamp(greater(a, b) + reach + 0.5f, 0, width);
        for (int x = left; x < right; x += LANES)
            cover_lanes(&capsule, x, y, mask_row(mask, row) + x);
        mask->task->work += 2 + (right - left) / 2;
    }
    if (top == bottom)
        return;
    mask->top = top < mask->top ? top : mask->top;
    mask->bottom = bottom > mask->bottom ? bottom : mask->bottom;
}

static void cover_stroke(struct mask *mask, const struct strokes *strokes,
                         const struct stroke *stroke) {
    const struct stroke_point *points = &strokes->points.items[stroke->first];
    for (uint32_t i = 0; i + 1 < stroke->count; i++) {
        cover_segment(mask, points[i], points[i + 1]);
        task_spend(mask->task, 4);
    }
}

static inline void composite_lanes(const uint8_t *coverage, int count, struct pixel color,
                                   uint8_t *restrict pixels) {
    for (int x = 0; x < count; x++)
        pixel_cover(pixels + 4 * x, color, coverage[x]);
}

SIMD_CLONES static void composite_row(uint8_t *coverage, int width, bool antialias,
                                      struct pixel color, uint8_t *row) {
    for (int first = 0; first < width; first += COMPOSITE_LANES) {
        uint64_t words[2];
        memcpy(words, coverage + first, COMPOSITE_LANES);
        if (!(words[0] | words[1]))
            continue;
        for (int x = first; !antialias && x < first + COMPOSITE_LANES; x++)
            coverage[x] = coverage[x] > 127 ? 255 : 0;
        if (first + COMPOSITE_LANES <= width)
            composite_lanes(coverage + first, COMPOSITE_LANES, color, row + 4 * first);
        else
            composite_lanes(coverage + first, width - first, color, row + 4 * first);
        memset(coverage + first, 0, COMPOSITE_LANES);
    }
}

/* Composites the colour through the mask, and leaves it empty. */
static void composite(struct mask *mask) {
    struct pixel pixel = pixel_of_color(mask->color);
    for (int y = mask->top; y < mask->bottom; y++) {
        composite_row(mask_row(mask, y), mask->image->width, mask->antialias, pixel,
                      image_pixel(mask->image, 0, y));
        task_spend(mask->task, mask->image->width / LANES);
    }
    mask->top = mask->image->height;
    mask->bottom = 0;
}

static void draw_strokes(struct mask *mask, const struct strokes *strokes, int layer, int kind) {
    for (size_t i = 0; i < strokes->list.count; i++) {
        const struct stroke *stroke = &strokes->list.items[i];
        if (stroke->layer != layer || stroke->kind != kind)
            continue;
        if (!color_equals(mask->color, stroke->color))
            composite(mask);
        mask->color = stroke->color;
        cover_stroke(mask, strokes, stroke);
    }
}

static void draw_fills(struct mask *mask, const struct fills *fills, int layer) {
    for (size_t i = 0; i < fills->list.count; i++) {
        const struct fill *fill = &fills->list.items[i];
        if (fill->layer != layer || fill->count == 0)
            continue;
        composite(mask);
        struct polygon polygon = {fills->points.items, &fills->rings.items[fill->first],
                                  fill->count, .even_odd = true};
        polygon_draw(mask->task, &polygon, fill->color, mask->antialias, mask->image, mask->band);
    }
}

static void draw_texts(struct mask *mask, const struct drawing *drawing, int layer) {
    for (size_t i = 0; i < drawing->texts.count; i++) {
        const struct drawing_text *text = &drawing->texts.items[i];
        if (text->layer != layer)
            continue;
        composite(mask);
        struct fills glyphs = text_outlines(mask->task, text);
        struct polygon polygon = {glyphs.points.items, glyphs.rings.items, glyphs.rings.count,
                                  .even_odd = false};
        polygon_draw(mask->task, &polygon, text->color, mask->antialias, mask->image, mask->band);
        pool_free(glyphs.points.items);
        pool_free(glyphs.rings.items);
    }
}

/* No row depends on another, so any division into bands of rows gives the same pixels. */
struct bands {
    struct drawing drawing; /* with no dashed strokes */
    struct image *image;
    bool antialias;
    int *rows; /* the first of each band, then the image's height */
};

static void draw_band(struct task *task, void *context, uint32_t number) {
    const struct bands *bands = context;
    const struct drawing *drawing = &bands->drawing;
    struct rect band = {0, bands->rows[number], bands->image->width, bands->rows[number + 1]};
    size_t stride = (size_t)band.x1 + COMPOSITE_LANES;
    struct mask mask = {task,
                        bands->image,
                        band,
                        task_zeroed(task, stride, band.y1 - band.y0),
                        stride,
                        .top = bands->image->height,
                        .antialias = bands->antialias};
    struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++) {
        int layer = order.layers[i];
        draw_fills(&mask, &drawing->fills, layer);
        for (int j = 0; j < LAYER_COUNT; j++)
            if (i == j || (layer == LAYER_HIDDEN && order.layers[j] < LINE_KIND_COUNT))
                draw_strokes(&mask, &drawing->strokes, layer, order.layers[j]);
        draw_texts(&mask, drawing, layer);
    }
    composite(&mask);
    pool_free(mask.coverage);
}

/* Gives each band about the same number of the strokes' points. */
static int *divide_rows(struct task *task, const struct strokes *strokes, int height,
                        uint32_t count) {
    int *rows = task_zeroed(task, count + 1, sizeof *rows);
    rows[count] = height;
    if (count == 1)
        return rows;
    uint32_t *points_in_row = task_zeroed(task, height, sizeof *points_in_row);
    for (size_t i = 0; i < strokes->points.count; i++)
        points_in_row[(int)clamp(strokes->points.items[i].at.y, 0, height - 1)]++;
    size_t above = 0;
    for (uint32_t band = 1, y = 0; band < count; band++) {
        while (above < strokes->points.count * band / count)
            above += points_in_row[y++];
        rows[band] = (int)y;
    }
    pool_free(points_in_row);
    return rows;
}

void drawing_rasterize(struct task *task, const struct drawing *drawing, bool antialias,
                       struct image *image) {
    if (drawing->strokes.list.count + drawing->fills.list.count + drawing->texts.count == 0)
        return;
    struct bands bands = {*drawing, image, .antialias = antialias};
    struct strokes *strokes = &bands.drawing.strokes;
    bool dashed = strokes_have_dashes(strokes);
    if (dashed)
        *strokes = strokes_as_solid(task, &drawing->strokes);
    float most = lesser((float)image->width * image->height / MIN_BAND_PIXELS,
                        (float)strokes->points.count / MIN_BAND_POINTS);
    uint32_t count = (uint32_t)clamp(most, 1, parallel_width(task));
    bands.rows = divide_rows(task, strokes, image->height, count);
    parallel_for(task, count, draw_band, &bands);
    pool_free(bands.rows);
    if (dashed)
        strokes_finish(strokes);
}
