#ifndef INKPOT_IMAGE_IMAGE_H
#define INKPOT_IMAGE_IMAGE_H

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

#endif
