/*
 * Scan conversion of triangles on the CPU, LANES rows at a time, for functions that are marked
 * SIMD_CLONES. Coordinates are in cells of a grid, whose sample (x, y) lies at exactly (x, y).
 *
 *     struct raster_triangle triangle = raster_triangle_of(corners);
 *     struct raster_scan scan = raster_scan_of(&triangle, window, margin, 0);
 *     for (struct raster_spans spans; raster_next_spans(&scan, &spans);)
 *         for (struct raster_span span; raster_next_span(&spans, &span);)
 *             fill(span);
 *
 * An edge is evaluated from its midpoint, so two triangles that share it get the same bits and
 * leave no crack, and a row's span does not depend on the window's other rows.
 */
#ifndef INKPOT_VIEW_VISIBLE_RASTERIZER_H
#define INKPOT_VIEW_VISIBLE_RASTERIZER_H

#include <stdbool.h>

#include "renderer/base/image/image.h"
#include "renderer/base/math/lanes.h"
#include "renderer/base/math/vec.h"

/* One number for each edge; edge i runs from corner i to the next. The fourth is not used. */
typedef float edge_floats __attribute__((vector_size(16)));
typedef int32_t edge_masks __attribute__((vector_size(16)));

#define CHOOSE_EDGES(mask, chosen, otherwise) \
    ((edge_floats)(((mask) & (edge_masks)(chosen)) | (~(mask) & (edge_masks)(otherwise))))

struct raster_triangle {
    struct vec3 low, high, corner;
    struct vec2 gradient; /* of depth */
    bool has_area;
    /* In row r, an edge is at x + (r − y) × slope. */
    edge_floats x, y, slope;
    edge_masks is_left;
};

INLINE edge_floats edge_sizes(edge_floats values) {
    return (edge_floats)((edge_masks)values & INT32_MAX);
}

INLINE struct raster_triangle raster_triangle_of(const struct vec3 at[3]) {
    struct vec3 normal = triangle_cross(at[0], at[1], at[2]);
    float per_area = -1 / copysignf(greater(fabsf(normal.z), 1e-12f), normal.z);
    edge_floats x = {at[0].x, at[1].x, at[2].x}, next_x = __builtin_shufflevector(x, x, 1, 2, 0, 3),
                y = {at[0].y, at[1].y, at[2].y}, next_y = __builtin_shufflevector(y, y, 1, 2, 0, 3);
    /* A horizontal edge is tilted a little, so that it has a slope. */
    edge_floats rise = next_y - y, least = (edge_floats){0} + 1e-6f;
    rise = CHOOSE_EDGES(edge_sizes(rise) < least, least, rise);
    return (struct raster_triangle){lesser3(at[0], lesser3(at[1], at[2])),
                                    greater3(at[0], greater3(at[1], at[2])),
                                    at[0],
                                    {normal.x * per_area, normal.y * per_area},
                                    normal.z != 0,
                                    (x + next_x) / 2,
                                    (y + next_y) / 2,
                                    (next_x - x) / rise,
                                    rise * per_area > 0};
}

/* The depth of the triangle's plane. `x` may be lanes. */
#define RASTER_DEPTH(triangle, at_x, at_y)                                             \
    ((triangle)->corner.z + ((at_y) - (triangle)->corner.y) * (triangle)->gradient.y + \
     ((at_x) - (triangle)->corner.x) * (triangle)->gradient.x)

/* A point on a shared edge is in just one of the two triangles: the one to its right. */
INLINE bool raster_triangle_holds(const struct raster_triangle *triangle, struct vec2 point) {
    edge_masks outside =
        (triangle->x + (point.y - triangle->y) * triangle->slope <= point.x) ^ triangle->is_left;
    return !(outside[0] | outside[1] | outside[2]);
}

/* The rows that are still to be scanned. A span runs from the greatest left to the least right. */
struct raster_scan {
    edge_floats left, right, y, slope;
    float least_x, most_x;
    int row, last_row;
};

/*
 * Scans the samples of `window` that are within `margin` of the triangle in x and y. Along the
 * edges whose bits are set in `inset`, samples must instead be that far inside it.
 */
INLINE struct raster_scan raster_scan_of(const struct raster_triangle *triangle, struct rect window,
                                         float margin, unsigned inset) {
    edge_floats shift = margin * (1 + edge_sizes(triangle->slope)),
                unbounded = (edge_floats){0} + 1e30f;
    shift = CHOOSE_EDGES(((edge_masks){1, 2, 4} & (int)inset) != 0, -shift, shift);
    return (struct raster_scan){
        CHOOSE_EDGES(triangle->is_left, triangle->x - shift, -unbounded),
        CHOOSE_EDGES(triangle->is_left, unbounded, triangle->x + shift),
        triangle->y,
        triangle->slope,
        greater(triangle->low.x - margin, window.x0),
        lesser(triangle->high.x + margin, window.x1 - 1),
        (int)ceilf(clamp(triangle->low.y - margin, window.y0, window.y1)),
        (int)floorf(clamp(triangle->high.y + margin, window.y0 - 1, window.y1 - 1))};
}

/* Those of LANES rows that hold a sample. */
struct raster_spans {
    int top;
    unsigned rows; /* a bit for each that is still to be taken */
    lane_ints first, last;
};

/* False once every row has been scanned. The window may not reach below 0. */
INLINE bool raster_next_spans(struct raster_scan *scan, struct raster_spans *spans) {
    if (scan->row > scan->last_row)
        return false;
    lanes rows = LANE_NUMBERS + (float)scan->row;
    lanes left = ALL_LANES(scan->least_x), right = ALL_LANES(scan->most_x);
    for (int i = 0; i < 3; i++) {
        lanes across = (rows - scan->y[i]) * scan->slope[i];
        left = GREATER(scan->left[i] + across, left);
        right = LESSER(scan->right[i] + across, right);
    }
    lane_ints within = (left <= right) & (rows <= (float)scan->last_row);
    left = CHOOSE(within, left, ALL_LANES(1));
    spans->first = __builtin_convertvector(left, lane_ints);
    spans->first -= __builtin_convertvector(spans->first, lanes) < left;
    spans->last = __builtin_convertvector(CHOOSE(within, right, ALL_LANES(0)), lane_ints);
    lane_ints filled = spans->first <= spans->last;
    spans->rows = lane_bits(&filled);
    spans->top = scan->row;
    scan->row += LANES;
    return true;
}

/* The samples first <= x <= last of row y. */
struct raster_span {
    int y, first, last;
};

INLINE bool raster_next_span(struct raster_spans *spans, struct raster_span *span) {
    if (!spans->rows)
        return false;
    int row = __builtin_ctz(spans->rows);
    spans->rows &= spans->rows - 1;
    *span = (struct raster_span){spans->top + row, spans->first[row], spans->last[row]};
    return true;
}

#endif
