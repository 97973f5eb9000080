#include "renderer/view/depth_buffer.h"

#include <string.h>

#include "renderer/base/math/lanes.h"

/* Pixels by which GL may put a side elsewhere: llvmpipe rounds corners to 1/256. */
static const float ROUNDING = 1.0f / 128;
/* Faces this close in depth, in pixels, both stay, and GL decides between them. */
static const float TIE = 0.05f;
/* How far a line may lie behind the pixel centres round it and still show, as at the bottom of a
 * groove; in pixels. */
static const float GROOVE_DEPTH = 1.5f;
static const float FAR = -1e30f;

static size_t cells_in_rows(const struct depth_buffer *buffer, int level, int rows) {
    return (size_t)buffer->width * rows >> 2 * DEPTH_LEVEL_SHIFT * level;
}

static int whole_blocks(int pixels) {
    return (pixels + DEPTH_BLOCK - 1) / DEPTH_BLOCK * DEPTH_BLOCK;
}

struct depth_buffer depth_buffer_create(struct task *task, struct rect bounds) {
    struct depth_buffer buffer = {bounds, whole_blocks(bounds.x1 - bounds.x0 + LANES),
                                  .height = whole_blocks(bounds.y1 - bounds.y0 + 1)};
    for (int level = 0; level < DEPTH_LEVELS; level++)
        buffer.levels[level] =
            task_alloc(task, cells_in_rows(&buffer, level, buffer.height), sizeof(float));
    return buffer;
}

SIMD_CLONES void depth_buffer_clear(struct depth_buffer *buffer) {
    for (int level = 0; level < DEPTH_LEVELS; level++) {
        float *cells = buffer->levels[level];
        for (size_t i = 0, count = cells_in_rows(buffer, level, buffer->height); i < count; i++)
            cells[i] = FAR;
    }
}

void depth_buffer_split(const struct depth_buffer *buffer, int row, struct depth_buffer bands[2]) {
    int rows = clamp_int(row - buffer->bounds.y0 + DEPTH_BLOCK / 2, 0,
                         buffer->bounds.y1 - buffer->bounds.y0) /
               DEPTH_BLOCK * DEPTH_BLOCK;
    bands[0] = bands[1] = *buffer;
    bands[0].bounds.y1 = bands[1].bounds.y0 = buffer->bounds.y0 + rows;
    bands[0].height = rows;
    bands[1].height -= rows;
    for (int level = 0; level < DEPTH_LEVELS; level++)
        bands[1].levels[level] += cells_in_rows(buffer, level, rows);
}

void depth_buffer_finish(struct depth_buffer *buffer) {
    for (int level = 0; level < DEPTH_LEVELS; level++)
        pool_free(buffer->levels[level]);
}

/* A triangle in coordinates that put the centre of the buffer's pixel (x, y) at (x, y). */
struct scan {
    struct vec3 low, high;
    /* In row y, it runs from the greatest of left + (y − top) × slant to the least of right + …. */
    float left[3], right[3], slant[3], top;
    struct vec3 corner;
    struct vec2 gradient; /* of depth */
    float depth_error;
};

/* The sides move out by ROUNDING, but those of `outline` move in. */
INLINE struct scan scan_of(const struct depth_buffer *buffer, const struct vec3 corners[3],
                           unsigned outline) {
    struct vec3 origin = {buffer->bounds.x0 + 0.5f, buffer->bounds.y0 + 0.5f, 0};
    struct vec3 at[3] = {sub3(corners[0], origin), sub3(corners[1], origin),
                         sub3(corners[2], origin)};
    struct vec3 normal = triangle_cross(at[0], at[1], at[2]);
    float per_area = -1 / copysignf(greater(fabsf(normal.z), 1e-12f), normal.z);
    struct scan scan = {lesser3(at[0], lesser3(at[1], at[2])),
                        greater3(at[0], greater3(at[1], at[2])), .corner = at[0],
                        .gradient = {normal.x * per_area, normal.y * per_area}};
    scan.top = ceilf(greater(scan.low.y - ROUNDING, 0));
    scan.depth_error = ROUNDING * (fabsf(scan.gradient.x) + fabsf(scan.gradient.y));
    for (int i = 0; i < 3; i++) {
        struct vec3 side = sub3(at[i == 2 ? 0 : i + 1], at[i]);
        float rise = copysignf(greater(fabsf(side.y), 1e-6f), side.y);
        scan.slant[i] = side.x / rise;
        float x = at[i].x + (scan.top - at[i].y) * scan.slant[i],
              shift = (outline >> i & 1 ? -ROUNDING : ROUNDING) * (1 + fabsf(scan.slant[i]));
        bool is_left = rise * per_area > 0;
        scan.left[i] = is_left ? x - shift : FAR;
        scan.right[i] = is_left ? -FAR : x + shift;
    }
    return scan;
}

/* Those of LANES rows in which a triangle holds a pixel's centre. */
struct spans {
    int count, rows[LANES];
    lane_ints first, last;
};

INLINE void find_spans(const struct depth_buffer *buffer, const struct scan *scan, int top,
                       int bottom, struct spans *spans) {
    float width = buffer->bounds.x1 - buffer->bounds.x0;
    lanes down = LANE_NUMBERS + (top - scan->top);
    lanes left = ALL_LANES(greater(scan->low.x - ROUNDING, 0)),
          right = ALL_LANES(lesser(scan->high.x + ROUNDING, width - 1));
    for (int i = 0; i < 3; i++) {
        lanes from = scan->left[i] + down * scan->slant[i],
              to = scan->right[i] + down * scan->slant[i];
        left = CHOOSE(from > left, from, left);
        right = CHOOSE(to < right, to, right);
    }
    lane_ints within = (left <= right) & (LANE_NUMBERS <= (float)(bottom - top));
    left = CHOOSE(within, left, ALL_LANES(1));
    spans->first = __builtin_convertvector(left, lane_ints);
    spans->first -= __builtin_convertvector(spans->first, lanes) < left;
    spans->last = __builtin_convertvector(CHOOSE(within, right, ALL_LANES(0)), lane_ints);
    spans->count = 0;
    for (int row = 0; row < LANES; row++) {
        spans->rows[spans->count] = row;
        spans->count += spans->first[row] <= spans->last[row];
    }
}

/* Tests the triangle at its nearest, and writes it at its farthest. */
INLINE bool scan_triangle(const struct depth_buffer *buffer, const struct scan *scan, bool writes) {
    int bottom =
        (int)floorf(lesser(scan->high.y + ROUNDING, buffer->bounds.y1 - buffer->bounds.y0 - 1));
    lanes nearest = ALL_LANES(scan->high.z + TIE), farthest = ALL_LANES(scan->low.z);
    lane_ints shows = {0};
    for (int top = (int)scan->top; top <= bottom; top += LANES) {
        struct spans spans;
        find_spans(buffer, scan, top, bottom, &spans);
        for (int i = 0; i < spans.count; i++) {
            int row = spans.rows[i], last = spans.last[row];
            float *cells = buffer->levels[0] + (top + row) * buffer->width;
            float start = scan->corner.z + (top + row - scan->corner.y) * scan->gradient.y;
            for (int x = spans.first[row]; x <= last; x += LANES) {
                lanes columns = LANE_NUMBERS + (float)x, held,
                      depth = start + (columns - scan->corner.x) * scan->gradient.x;
                lanes near = depth + (scan->depth_error + TIE), far = depth - scan->depth_error;
                lane_ints inside = columns <= (float)last;
                memcpy(&held, cells + x, sizeof held);
                shows |= inside & (near > held) & (nearest > held);
                far = CHOOSE(far > farthest, far, farthest);
                held = CHOOSE(inside & (far > held), far, held);
                if (writes)
                    memcpy(cells + x, &held, sizeof held);
            }
            if (!writes && lane_bits(&shows))
                return true;
        }
    }
    return lane_bits(&shows);
}

SIMD_CLONES bool depth_buffer_draw(struct depth_buffer *buffer, const struct vec3 corners[3],
                                   unsigned outline, bool is_opaque) {
    struct scan scan = scan_of(buffer, corners, 0);
    if (is_opaque && !outline)
        return scan_triangle(buffer, &scan, true);
    if (!scan_triangle(buffer, &scan, false))
        return false;
    if (is_opaque) {
        scan = scan_of(buffer, corners, outline);
        scan_triangle(buffer, &scan, true);
    }
    return true;
}

SIMD_CLONES static void reduce_row(const float *restrict fine, size_t fine_width,
                                   float *restrict coarse, size_t count) {
    for (size_t x = 0; x < count; x++) {
        float farthest[4];
        for (size_t i = 0; i < 4; i++) {
            const float *column = fine + 4 * x + i;
            farthest[i] = lesser(lesser(column[0], column[fine_width]),
                                 lesser(column[2 * fine_width], column[3 * fine_width]));
        }
        coarse[x] = lesser(lesser(farthest[0], farthest[1]), lesser(farthest[2], farthest[3]));
    }
}

void depth_buffer_reduce(struct depth_buffer *buffer, struct rect pixels) {
    for (int level = 1; level < DEPTH_LEVELS; level++) {
        int shift = DEPTH_LEVEL_SHIFT * level, width = buffer->width >> shift;
        int left = (pixels.x0 - buffer->bounds.x0) >> shift,
            right = (pixels.x1 - 1 - buffer->bounds.x0) >> shift,
            bottom = (pixels.y1 - 1 - buffer->bounds.y0) >> shift;
        for (int y = (pixels.y0 - buffer->bounds.y0) >> shift; y <= bottom; y++)
            reduce_row(buffer->levels[level - 1] + 4 * (4 * y * width + left), (size_t)4 * width,
                       buffer->levels[level] + y * width + left, right + 1 - left);
    }
}

/* The pixels whose centres surround a box. False if any is out of bounds. */
INLINE bool pixels_round(const struct depth_buffer *buffer, struct vec3 low, struct vec3 high,
                         struct rect *pixels) {
    struct rect bounds = buffer->bounds;
    if (!(low.x >= bounds.x0 + 0.5f && low.y >= bounds.y0 + 0.5f && high.x < bounds.x1 - 0.5f &&
          high.y < bounds.y1 - 0.5f))
        return false;
    *pixels = (struct rect){(int)(low.x - 0.5f), (int)(low.y - 0.5f), (int)(high.x + 1.5f),
                            (int)(high.y + 1.5f)};
    return true;
}

bool depth_buffer_hides_box(const struct depth_buffer *buffer, struct vec3 start, struct vec3 end,
                            float reach) {
    struct vec3 slack = {reach, reach, reach}, low = sub3(lesser3(start, end), slack),
                high = add3(greater3(start, end), slack);
    struct rect pixels;
    return !isnan(start.x + end.x) && pixels_round(buffer, low, high, &pixels) &&
           depth_buffer_covers(buffer, pixels, high.z + GROOVE_DEPTH);
}

bool depth_buffer_hides_line(const struct depth_buffer *buffer, struct vec3 start,
                             struct vec3 end) {
    struct rect pixels;
    if (!pixels_round(buffer, lesser3(start, end), greater3(start, end), &pixels))
        return false;
    int steps = (int)greater(fabsf(end.x - start.x), fabsf(end.y - start.y)) + 1;
    struct vec3 step = scale3(sub3(end, start), 1.0f / steps);
    struct vec3 first = {start.x - buffer->bounds.x0 - 0.5f, start.y - buffer->bounds.y0 - 0.5f,
                         start.z + GROOVE_DEPTH};
    for (int i = 0; i <= steps; i++) {
        struct vec3 at = add_scaled3(first, step, i);
        const float *above = buffer->levels[0] + (int)at.y * buffer->width + (int)at.x,
                    *below = above + buffer->width;
        if (lesser(lesser(above[0], above[1]), lesser(below[0], below[1])) <= at.z)
            return false;
    }
    return true;
}
