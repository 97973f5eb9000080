#include "renderer/encode/png_strip.h"

#include <string.h>

enum { STRIP_BYTES = 256 << 10 };

int strip_rows(const struct png_pixels *pixels) {
    return (int)(STRIP_BYTES / (scanline_pixel_size(pixels->layout) * pixels->image->width + 1)) +
           1;
}

struct strip strip_create(struct task *task, const struct png_pixels *pixels) {
    size_t row_size = scanline_pixel_size(pixels->layout) * pixels->image->width;
    struct strip strip = {pixels, row_size, .max_rows = strip_rows(pixels)};
    size_t filtered_size = strip.max_rows * (row_size + 1);
    strip.compressed_capacity = filtered_size + filtered_size / 8 + 1024;
    strip.rows[0] = task_alloc(task, row_size + SCANLINE_SLACK, 1);
    strip.rows[1] = task_alloc(task, row_size + SCANLINE_SLACK, 1);
    strip.filtered = task_alloc(task, filtered_size, 1);
    strip.compressed = task_alloc(task, strip.compressed_capacity, 1);
    return strip;
}

void strip_finish(struct strip *strip) {
    pool_free(strip->rows[0]);
    pool_free(strip->rows[1]);
    pool_free(strip->filtered);
    pool_free(strip->compressed);
}

_Noreturn void fail_to_compress(struct task *task) {
    error_set(task->error, ERROR_INTERNAL, "The picture could not be compressed.");
    task_fail(task);
}

static const uint8_t *pixels_of_row(const struct image *image, int y) {
    return image->pixels + (size_t)4 * image->width * y;
}

bool rows_repeat(const struct image *image, int y, int count) {
    return y > 0 && y + count <= image->height &&
           memcmp(pixels_of_row(image, y), pixels_of_row(image, y - 1),
                  (size_t)4 * image->width * count) == 0;
}

size_t strip_filter(struct strip *strip, enum filter filter, int first, int count) {
    const struct image *image = strip->pixels->image;
    enum png_layout layout = strip->pixels->layout;
    uint8_t *above = strip->rows[0], *row = strip->rows[1], *out = strip->filtered;
    if (first == 0)
        memset(above, 0, strip->row_size);
    else
        scanline_pack(layout, pixels_of_row(image, first - 1), image->width, above);

    for (int y = first; y < first + count && y < image->height; y++, out += strip->row_size + 1) {
        if (rows_repeat(image, y, 1)) {
            out[0] = FILTER_UP;
            memset(out + 1, 0, strip->row_size);
            continue;
        }
        scanline_pack(layout, pixels_of_row(image, y), image->width, row);
        scanline_filter(filter, scanline_pixel_size(layout), row, above, strip->row_size, out);
        uint8_t *spare = above;
        above = row;
        row = spare;
    }
    return out - strip->filtered;
}
