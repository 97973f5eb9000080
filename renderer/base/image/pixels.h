/* Plain operations on premultiplied images. */
#ifndef INKPOT_BASE_IMAGE_PIXELS_H
#define INKPOT_BASE_IMAGE_PIXELS_H

#include "renderer/base/image/color.h"
#include "renderer/base/image/image.h"
#include "renderer/base/task.h"

struct pixel {
    uint8_t bytes[4];
};

/* Where a channel lies in a pixel that is read as one 32-bit word. */
#define PIXEL_SHIFT(channel) \
    (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 8 * (channel) : 24 - 8 * (channel))

/* Premultiplied. */
struct pixel pixel_of_color(struct color color);

struct channels {
    float values[4];
};

struct channels pixel_as_floats(struct pixel pixel);

/* The pixels belong to the task, and are not set. */
struct image image_allocate(struct task *task, int width, int height);
void image_fill(struct image *image, struct rect rect, struct pixel pixel);
void image_fill_around(struct image *image, struct rect spared, struct pixel pixel);
/* For the formats that store straight alpha. */
void image_unpremultiply(struct task *task, struct image *image);
/* Averages each `factor` × `factor` block of `from` into a pixel of `rect`. */
void image_shrink_into(struct image *image, struct rect rect, const struct image *from, int factor);

/* The mean of the brightest channel in 0..1, over a sample of some pixels. */
float pixels_brightness(const uint8_t *pixels, size_t count);

/* a × b / 255, rounded. */
static inline uint8_t scale_byte(uint8_t a, uint8_t b) {
    uint16_t product = a * b + 128;
    return (uint16_t)(product + (product >> 8)) >> 8;
}

/* Lays `coverage` / 255 of a premultiplied colour over a pixel. */
static inline void pixel_cover(uint8_t *pixel, struct pixel color, uint8_t coverage) {
    uint8_t kept = 255 - scale_byte(color.bytes[3], coverage);
    for (int i = 0; i < 4; i++)
        pixel[i] = scale_byte(color.bytes[i], coverage) + scale_byte(pixel[i], kept);
}

#endif
