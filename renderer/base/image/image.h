#ifndef INKPOT_BASE_IMAGE_IMAGE_H
#define INKPOT_BASE_IMAGE_IMAGE_H

#include <stddef.h>
#include <stdint.h>

/* Four bytes a pixel (red, green, blue, alpha), top row first, rows packed. */
struct image {
    int width, height;
    uint8_t *pixels;
};

/* The pixels with x0 <= x < x1 and y0 <= y < y1. */
struct rect {
    int x0, y0, x1, y1;
};

/* Wider by `margin` all round, but within a picture of the given size. */
static inline struct rect rect_grow(struct rect rect, int margin, int width, int height) {
    return (struct rect){rect.x0 > margin ? rect.x0 - margin : 0,
                         rect.y0 > margin ? rect.y0 - margin : 0,
                         rect.x1 + margin < width ? rect.x1 + margin : width,
                         rect.y1 + margin < height ? rect.y1 + margin : height};
}

static inline uint8_t *image_pixel(const struct image *image, int x, int y) {
    return image->pixels + 4 * ((size_t)y * image->width + x);
}

#endif
