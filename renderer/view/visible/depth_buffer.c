#include "renderer/view/visible/depth_buffer.h"

#include "renderer/view/visible/rasterizer.h"

/* Pixels by which GL may misplace an edge: llvmpipe rounds corners to 1/256. */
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

SIMD_CLONES void depth_buffer_clear(struct depth_buffer *buffer, struct rect band) {
    int first = band.y0 - buffer->bounds.y0,
        end = band.y1 == buffer->bounds.y1 ? buffer->height : band.y1 - buffer->bounds.y0;
    for (int level = 0; level < DEPTH_LEVELS; level++) {
        float *cells = buffer->levels[level] + cells_in_rows(buffer, level, first);
        for (size_t i = 0, count = cells_in_rows(buffer, level, end - first); i < count; i++)
            cells[i] = FAR;
    }
}

void depth_buffer_finish(struct depth_buffer *buffer) {
    for (int level = 0; level < DEPTH_LEVELS; level++)
        pool_free(buffer->levels[level]);
}

/* Tests the triangle at the nearest that GL may draw it, and writes it at the farthest. */
INLINE bool scan_triangle(const struct depth_buffer *buffer, const struct raster_triangle *triangle,
                          struct raster_scan scan, bool writes) {
    float error = ROUNDING * (fabsf(triangle->gradient.x) + fabsf(triangle->gradient.y));
    lanes nearest = ALL_LANES(triangle->high.z), farthest = ALL_LANES(triangle->low.z);
    lane_ints shows = {0};
    for (struct raster_spans spans; raster_next_spans(&scan, &spans);)
        for (struct raster_span span; raster_next_span(&spans, &span);) {
            float *cells = buffer->levels[0] + span.y * buffer->width;
            for (int x = span.first; x <= span.last; x += LANES) {
                lanes columns = LANE_NUMBERS + (float)x, *held = (lanes *)(cells + x),
                      depth = RASTER_DEPTH(triangle, columns, (float)span.y);
                lane_ints passes = (columns <= (float)span.last) & (depth + (error + TIE) > *held) &
                                   (nearest + TIE > *held);
                lanes far = GREATER(depth - error, farthest);
                shows |= passes;
                if (writes)
                    *held = CHOOSE(passes & (far > *held), far, *held);
            }
            if (!writes && lane_bits(&shows))
                return true;
        }
    return lane_bits(&shows);
}

SIMD_CLONES bool depth_buffer_draw(struct depth_buffer *buffer, struct rect band,
                                   const struct vec3 corners[3], unsigned outline, bool is_opaque) {
    struct rect bounds = buffer->bounds;
    struct rect window = {0, band.y0 - bounds.y0, bounds.x1 - bounds.x0, band.y1 - bounds.y0};
    struct vec3 origin = {bounds.x0 + 0.5f, bounds.y0 + 0.5f, 0};
    struct raster_triangle triangle = raster_triangle_of((struct vec3[3]){
        sub3(corners[0], origin), sub3(corners[1], origin), sub3(corners[2], origin)});
    struct raster_scan scan = raster_scan_of(&triangle, window, ROUNDING, 0);
    if (is_opaque && !outline)
        return scan_triangle(buffer, &triangle, scan, true);
    if (!scan_triangle(buffer, &triangle, scan, false))
        return false;
    if (is_opaque)
        scan_triangle(buffer, &triangle, raster_scan_of(&triangle, window, ROUNDING, outline),
                      true);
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
