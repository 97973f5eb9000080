/*
 * Each edge adds to a row's cells the change in signed area that it makes there. A running sum
 * along the row is then each pixel's mean winding number.
 */
#include "renderer/page/drawing/polygon.h"

#include "renderer/base/image/pixels.h"

enum { BAND_ROWS = 64 };

/* Some rows of the polygon's bounds. */
struct band {
    struct task *task;
    struct rect rect;
    float *cells; /* each row has two spare */
    int stride;
};

/* The mean of max(x, 0) as x runs from `low` to `high`. */
static float mean_ramp(float low, float high) {
    if (low >= 0)
        return (low + high) / 2;
    return high <= 0 ? 0 : high * high / (2 * (high - low));
}

/* Part of an edge within one row, from x = a to x = b. `rise` is its signed height. */
static void add_crossing(struct band *band, float *row, float a, float b, float rise) {
    float low = lesser(a, b), high = greater(a, b), width = band->stride - 2, before = 0;
    int first = (int)clamp(low, 0, width), last = (int)clamp(high, 0, width);
    for (int x = first; x <= last; x++) {
        float covered =
            high <= x ? 1 : mean_ramp(x + 1 - high, x + 1 - low) - mean_ramp(x - high, x - low);
        row[x] += rise * (covered - before);
        before = covered;
    }
    row[last + 1] += rise * (1 - before);
    band->task->work += 4 + last - first;
}

static void add_edge(struct band *band, struct vec2 from, struct vec2 to) {
    float top = greater(lesser(from.y, to.y), band->rect.y0),
          bottom = lesser(greater(from.y, to.y), band->rect.y1);
    if (!(top < bottom))
        return;
    float slope = (to.x - from.x) / (to.y - from.y), x = from.x - band->rect.x0;
    for (int y = (int)top; y < bottom; y++) {
        float upper = greater(top, y), lower = lesser(bottom, y + 1);
        add_crossing(band, &band->cells[(y - band->rect.y0) * band->stride],
                     x + slope * (upper - from.y), x + slope * (lower - from.y),
                     to.y > from.y ? lower - upper : upper - lower);
    }
}

/* Leaves the cells at zero. */
static void paint_band(struct band *band, bool even_odd, bool antialias, struct pixel color,
                       struct image *image) {
    for (int y = band->rect.y0; y < band->rect.y1; y++) {
        float *row = &band->cells[(y - band->rect.y0) * band->stride], winding = 0;
        for (int x = 0; x < band->stride; x++) {
            winding += row[x];
            row[x] = 0;
            float share = lesser(fabsf(even_odd ? winding - 2 * rintf(winding / 2) : winding), 1);
            uint8_t coverage = antialias ? (uint8_t)(share * 255 + 0.5f) : share > 0.5f ? 255 : 0;
            if (coverage && band->rect.x0 + x < band->rect.x1)
                pixel_cover(image_pixel(image, band->rect.x0 + x, y), color, coverage);
        }
        task_spend(band->task, 2 * band->stride);
    }
}

static struct rect bounds_within(const struct polygon *polygon, struct rect clip) {
    struct vec2 low = {clip.x1, clip.y1}, high = {0, 0};
    for (size_t i = 0; i < polygon->ring_count; i++)
        for (uint32_t j = 0; j < polygon->rings[i].count; j++) {
            low = lesser2(low, polygon->points[polygon->rings[i].first + j]);
            high = greater2(high, polygon->points[polygon->rings[i].first + j]);
        }
    return (struct rect){(int)greater(low.x, clip.x0), (int)greater(low.y, clip.y0),
                         (int)lesser(high.x + 1, clip.x1), (int)lesser(high.y + 1, clip.y1)};
}

void polygon_draw(struct task *task, const struct polygon *polygon, struct color color,
                  bool antialias, struct image *image, struct rect clip) {
    struct rect bounds = bounds_within(polygon, clip);
    if (bounds.x0 >= bounds.x1 || bounds.y0 >= bounds.y1)
        return;
    struct band band = {task, bounds, .stride = bounds.x1 - bounds.x0 + 2};
    band.cells = task_zeroed(task, (size_t)band.stride * BAND_ROWS, sizeof *band.cells);
    for (; band.rect.y0 < bounds.y1; band.rect.y0 += BAND_ROWS) {
        band.rect.y1 = clamp_int(band.rect.y0 + BAND_ROWS, 0, bounds.y1);
        for (size_t i = 0; i < polygon->ring_count; i++) {
            const struct vec2 *points = &polygon->points[polygon->rings[i].first];
            uint32_t count = polygon->rings[i].count;
            for (uint32_t j = 0; j < count; j++)
                add_edge(&band, points[j], points[(j + 1) % count]);
            task_spend(task, count);
        }
        paint_band(&band, polygon->even_odd, antialias, pixel_of_color(color), image);
    }
    pool_free(band.cells);
}
