#include "renderer/base/image/pixels.h"

#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/base/math/vec.h"

static uint8_t byte_of(float value) {
    return (uint8_t)(clamp(value, 0, 1) * 255 + 0.5f);
}

struct pixel pixel_of_color(struct color color) {
    return (struct pixel){{byte_of(color.r * color.a), byte_of(color.g * color.a),
                           byte_of(color.b * color.a), byte_of(color.a)}};
}

struct channels pixel_as_floats(struct pixel pixel) {
    struct channels channels;
    for (int i = 0; i < 4; i++)
        channels.values[i] = pixel.bytes[i] / 255.0f;
    return channels;
}

struct image image_allocate(struct task *task, int width, int height) {
    return (struct image){width, height, task_alloc(task, (size_t)width * height, 4)};
}

SIMD_CLONES static void fill_rows(struct image image, struct rect rect, struct pixel pixel) {
    uint32_t value;
    memcpy(&value, &pixel, 4);
    for (int y = rect.y0; y < rect.y1; y++) {
        uint8_t *row = image_pixel(&image, 0, y);
        for (size_t x = rect.x0; x < (size_t)rect.x1; x++)
            memcpy(row + 4 * x, &value, 4);
    }
}

void image_fill(struct image *image, struct rect rect, struct pixel pixel) {
    fill_rows(*image, rect, pixel);
}

void image_fill_around(struct image *image, struct rect spared, struct pixel pixel) {
    image_fill(image, (struct rect){0, 0, image->width, spared.y0}, pixel);
    image_fill(image, (struct rect){0, spared.y0, spared.x0, spared.y1}, pixel);
    image_fill(image, (struct rect){spared.x1, spared.y0, image->width, spared.y1}, pixel);
    image_fill(image, (struct rect){0, spared.y1, image->width, image->height}, pixel);
}

void image_unpremultiply(struct task *task, struct image *image) {
    for (int y = 0; y < image->height; y++) {
        uint8_t *pixel = image_pixel(image, 0, y);
        for (int x = 0; x < image->width; x++, pixel += 4)
            for (int i = 0; i < 3 && pixel[3] > 0 && pixel[3] < 255; i++)
                pixel[i] = clamp_int((pixel[i] * 255 + pixel[3] / 2) / pixel[3], 0, 255);
        task_spend(task, image->width);
    }
}

static inline void shrink_row(uint8_t *restrict out, const uint8_t *in, size_t stride, int width,
                              int factor) {
    for (int x = 0; x < width; x++)
        for (int channel = 0; channel < 4; channel++) {
            unsigned sum = factor * factor / 2;
            for (int row = 0; row < factor; row++)
                for (int column = 0; column < factor; column++)
                    sum += in[row * stride + 4 * (x * factor + column) + channel];
            out[4 * x + channel] = sum / (factor * factor);
        }
}

void image_shrink_into(struct image *image, struct rect rect, const struct image *from,
                       int factor) {
    for (int y = rect.y0; y < rect.y1; y++) {
        uint8_t *out = image_pixel(image, rect.x0, y);
        const uint8_t *in = image_pixel(from, 0, (y - rect.y0) * factor);
        if (factor == 2) /* the common case, as a constant that the compiler can unroll */
            shrink_row(out, in, (size_t)4 * from->width, rect.x1 - rect.x0, 2);
        else
            shrink_row(out, in, (size_t)4 * from->width, rect.x1 - rect.x0, factor);
    }
}

float pixels_brightness(const uint8_t *pixels, size_t count) {
    size_t step = (count / 512) | 1, taken = 0;
    float sum = 0;
    for (size_t i = 0; i < count; i += step, taken++)
        sum += greater(pixels[4 * i], greater(pixels[4 * i + 1], pixels[4 * i + 2]));
    return sum / 255 / taken;
}
