#include "renderer/encode/png_scanline.h"

#include <stdlib.h>
#include <string.h>

/* Four pixels, in a register of SSE or NEON. */
typedef uint8_t block __attribute__((vector_size(16)));
typedef uint64_t block_halves __attribute__((vector_size(16)));

static inline block load_block(const uint8_t *bytes) {
    block loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

static inline void store_block(uint8_t *bytes, block stored) {
    memcpy(bytes, &stored, sizeof stored);
}

static inline __attribute__((always_inline)) void drop_alpha_anywhere(const uint8_t *pixels,
                                                                      size_t width, uint8_t *row) {
    size_t x = 0;
    for (; x + 4 <= width; x += 4) {
        block in = load_block(pixels + 4 * x);
        store_block(row + 3 * x, __builtin_shufflevector(in, in, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13,
                                                         14, 0, 0, 0, 0));
    }
    for (; x < width; x++)
        memcpy(row + 3 * x, pixels + 4 * x, 3);
}

#ifdef __x86_64__
/* The first x86-64 processors have no byte shuffle. */
__attribute__((target("ssse3"))) static void drop_alpha_ssse3(const uint8_t *pixels, size_t width,
                                                              uint8_t *row) {
    drop_alpha_anywhere(pixels, width, row);
}
#endif

static void drop_alpha(const uint8_t *pixels, size_t width, uint8_t *row) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("ssse3")) {
        drop_alpha_ssse3(pixels, width, row);
        return;
    }
#endif
    drop_alpha_anywhere(pixels, width, row);
}

/* Rounds to nearest, so that multiplying by alpha again gives back the same bytes. */
static void unpremultiply_pixels(const uint8_t *pixels, size_t count, uint8_t *out) {
    for (size_t i = 0; i < 4 * count; i += 4) {
        unsigned alpha = pixels[i + 3];
        for (size_t channel = i; channel < i + 3; channel++) {
            unsigned value = alpha ? (pixels[channel] * 255u + alpha / 2) / alpha : 0;
            out[channel] = value < 255 ? value : 255;
        }
        out[i + 3] = alpha;
    }
}

static bool all_opaque_or_all_clear(block pixels) {
    const block color = {255, 255, 255, 0, 255, 255, 255, 0, 255, 255, 255, 0, 255, 255, 255, 0};
    block_halves any = (block_halves)pixels, alpha = (block_halves)(pixels | color);
    return (any[0] | any[1]) == 0 || (alpha[0] & alpha[1]) == UINT64_MAX;
}

static void unpremultiply(const uint8_t *pixels, size_t width, uint8_t *row) {
    size_t x = 0;
    for (; x + 4 <= width; x += 4) {
        block in = load_block(pixels + 4 * x);
        if (all_opaque_or_all_clear(in))
            store_block(row + 4 * x, in);
        else
            unpremultiply_pixels(pixels + 4 * x, 4, row + 4 * x);
    }
    unpremultiply_pixels(pixels + 4 * x, width - x, row + 4 * x);
}

static void keep_red_and_green(const uint8_t *restrict pixels, size_t width,
                               uint8_t *restrict row) {
    for (size_t x = 0; x < width; x++) {
        row[2 * x] = pixels[4 * x];
        row[2 * x + 1] = pixels[4 * x + 1];
    }
}

size_t scanline_pixel_size(enum png_layout layout) {
    return layout == PNG_LAYOUT_OPAQUE ? 3 : layout == PNG_LAYOUT_ALPHA ? 4 : 2;
}

void scanline_pack(enum png_layout layout, const uint8_t *pixels, size_t width, uint8_t *row) {
    if (layout == PNG_LAYOUT_OPAQUE)
        drop_alpha(pixels, width, row);
    else if (layout == PNG_LAYOUT_ALPHA)
        unpremultiply(pixels, width, row);
    else
        keep_red_and_green(pixels, width, row);
}

static void subtract(const uint8_t *from, const uint8_t *taken, size_t size, uint8_t *out) {
    size_t i = 0;
    for (; i + sizeof(block) <= size; i += sizeof(block))
        store_block(out + i, load_block(from + i) - load_block(taken + i));
    for (; i < size; i++)
        out[i] = from[i] - taken[i];
}

static int paeth_prediction(int left, int above, int corner) {
    int to_left = abs(above - corner), to_above = abs(left - corner);
    int to_corner = abs(left + above - 2 * corner);
    if (to_left <= to_above && to_left <= to_corner)
        return left;
    return to_above <= to_corner ? above : corner;
}

void scanline_filter(enum filter filter, size_t pixel_size, const uint8_t *row,
                     const uint8_t *above, size_t size, uint8_t *out) {
    *out++ = filter;
    switch (filter) {
    case FILTER_NONE:
        memcpy(out, row, size);
        break;
    case FILTER_SUB:
        memcpy(out, row, pixel_size);
        subtract(row + pixel_size, row, size - pixel_size, out + pixel_size);
        break;
    case FILTER_UP:
        subtract(row, above, size, out);
        break;
    case FILTER_PAETH:
        subtract(row, above, pixel_size, out);
        for (size_t i = pixel_size; i < size; i++)
            out[i] =
                row[i] - paeth_prediction(row[i - pixel_size], above[i], above[i - pixel_size]);
        break;
    }
}
