#include "renderer/import/raster/raster.h"

#include <stdlib.h>

#include "renderer/import/raster/alpha_range.h"
#include "renderer/import/raster/raster_codecs.h"

static size_t byte_count(const struct image *image) {
    return (size_t)4 * image->width * image->height;
}

/* Colours are weighted by alpha, so that those of clear pixels do not bleed. */
static void average_four(uint8_t *out, const uint8_t *const pixels[4]) {
    unsigned alpha = 0, weights = 0, sums[3] = {0};
    for (int i = 0; i < 4; i++) {
        unsigned weight = pixels[i][3] + 1U;
        for (int k = 0; k < 3; k++)
            sums[k] += weight * pixels[i][k];
        weights += weight;
        alpha += pixels[i][3];
    }
    for (int k = 0; k < 3; k++)
        out[k] = (uint8_t)((sums[k] + weights / 2) / weights);
    out[3] = (uint8_t)((alpha + 2) / 4);
}

/* Halves, in place, each side that is too long. */
static void reduce(struct image *image, int max_side) {
    int across = image->width > max_side, down = image->height > max_side;
    int width = (image->width + across) >> across, height = (image->height + down) >> down;
    size_t stride = (size_t)4 * image->width;
    uint8_t *out = image->pixels;
    for (int y = 0; y < height; y++) {
        const uint8_t *row = image->pixels + (y << down) * stride;
        size_t below = down && 2 * y + 1 < image->height ? stride : 0;
        for (int x = 0; x < width; x++, out += 4) {
            const uint8_t *at = row + (size_t)4 * (x << across);
            size_t beside = across && 2 * x + 1 < image->width ? 4 : 0;
            average_four(out,
                         (const uint8_t *[]){at, at + beside, at + below, at + below + beside});
        }
    }
    image->width = width;
    image->height = height;
}

bool raster_decode(const struct file *file, int max_side, const struct limits *limits,
                   struct image *image, struct error *error) {
    struct decoding decoding = {file, max_side, limits, image, error};
    *image = (struct image){0};
    if (!raster_run_codec(&decoding)) {
        free(image->pixels);
        *image = (struct image){0};
        return false;
    }
    while (image->width > max_side || image->height > max_side)
        reduce(image, max_side);
    uint8_t *smaller = realloc(image->pixels, byte_count(image));
    image->pixels = smaller ? smaller : image->pixels;
    return true;
}

void raster_flatten(struct image *image, struct color backdrop) {
    const float under[3] = {backdrop.r, backdrop.g, backdrop.b};
    for (size_t i = 0, size = byte_count(image); i < size; i += 4) {
        uint8_t *pixel = &image->pixels[i];
        for (int k = 0; pixel[3] < 255 && k < 3; k++)
            pixel[k] = (uint8_t)lrintf(pixel[k] * pixel[3] / 255.0f + under[k] * (255 - pixel[3]));
        pixel[3] = 255;
    }
}

void raster_apply_mask(struct image *image, const struct image *mask) {
    int channel = alpha_range_of(mask).least < 255 ? 3 : 1;
    uint8_t *pixel = image->pixels;
    for (int y = 0; y < image->height; y++) {
        const uint8_t *row =
            mask->pixels + (size_t)4 * mask->width * (y * mask->height / image->height);
        for (int x = 0; x < image->width; x++, pixel += 4)
            pixel[3] = row[4 * (x * mask->width / image->width) + channel];
    }
}
