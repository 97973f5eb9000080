/*
 * The depth of the nearest opaque face at the centre of each pixel, drawn on the CPU, and the
 * farthest depth in each block of pixels (Greene, Kass and Miller, "Hierarchical Z-buffer
 * visibility", 1993). Unlike a face buffer it is conservative: it errs towards the far side, so
 * that whatever it hides is also hidden in what GL draws.
 */
#ifndef INKPOT_VIEW_VISIBLE_DEPTH_BUFFER_H
#define INKPOT_VIEW_VISIBLE_DEPTH_BUFFER_H

#include "renderer/base/image/image.h"
#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"

/* A cell of one level is 4 × 4 cells of the level below; those of level 0 are pixels. */
enum {
    DEPTH_LEVELS = 3,
    DEPTH_LEVEL_SHIFT = 2,
    DEPTH_BLOCK = 1 << DEPTH_LEVEL_SHIFT * (DEPTH_LEVELS - 1)
};

struct depth_buffer {
    struct rect bounds; /* in the picture */
    int width, height;  /* of level 0, with its padding */
    float *levels[DEPTH_LEVELS];
};

/* Each band must be cleared before use. */
struct depth_buffer depth_buffer_create(struct task *task, struct rect bounds);
void depth_buffer_finish(struct depth_buffer *buffer);

/*
 * A band is whole rows of the bounds, and starts a multiple of DEPTH_BLOCK rows below their top.
 * Threads may draw into different bands at once, and the depths do not depend on the division.
 */
void depth_buffer_clear(struct depth_buffer *buffer, struct rect band);
/*
 * Draws a triangle in screen space, if it is opaque, and tells whether it may be the nearest so far
 * at the centre of any pixel. Bit i of `outline` says that no face continues the surface beyond
 * the edge from corner i to the next.
 */
bool depth_buffer_draw(struct depth_buffer *buffer, struct rect band, const struct vec3 corners[3],
                       unsigned outline, bool is_opaque);
/* Brings the coarse levels up to date within these pixels. */
void depth_buffer_reduce(struct depth_buffer *buffer, struct rect pixels);

/* Whether all of these pixels, which must be within the bounds, are nearer than `depth`. It reads
 * only a few cells, so it may miss that they are. */
static inline bool depth_buffer_covers(const struct depth_buffer *buffer, struct rect pixels,
                                       float depth) {
    int span = pixels.x1 - pixels.x0 + pixels.y1 - pixels.y0;
    int level = (span > 6) + (span > 40), shift = DEPTH_LEVEL_SHIFT * level;
    int left = (pixels.x0 - buffer->bounds.x0) >> shift,
        right = (pixels.x1 - 1 - buffer->bounds.x0) >> shift,
        bottom = (pixels.y1 - 1 - buffer->bounds.y0) >> shift;
    for (int y = (pixels.y0 - buffer->bounds.y0) >> shift; y <= bottom; y++) {
        const float *row = buffer->levels[level] + y * (buffer->width >> shift);
        for (int x = left; x <= right; x++)
            if (row[x] <= depth)
                return false;
    }
    return true;
}

/*
 * Whether all within `reach` pixels of a line's bounds is well behind the pixel centres round it.
 * It could then show only through a gap that is narrower than a pixel.
 */
bool depth_buffer_hides_box(const struct depth_buffer *buffer, struct vec3 start, struct vec3 end,
                            float reach);
/* The same for the line alone, pixel by pixel. */
bool depth_buffer_hides_line(const struct depth_buffer *buffer, struct vec3 start, struct vec3 end);

#endif
