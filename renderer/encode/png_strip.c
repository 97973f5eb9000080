#include "renderer/encode/png_strip.h"

#include <stdlib.h>
#include <string.h>

enum { STRIP_BYTES = 256 << 10 };

int strip_rows(const struct compression_task *task) {
    return (int)(STRIP_BYTES / (scanline_pixel_size(task->layout) * task->image->width + 1)) + 1;
}

bool strip_init(struct strip *strip, const struct compression_task *task) {
    size_t row_size = scanline_pixel_size(task->layout) * task->image->width;
    size_t max_rows = strip_rows(task);
    size_t filtered_size = max_rows * (row_size + 1);
    *strip = (struct strip){.task = task, .row_size = row_size, .max_rows = max_rows};
    strip->compressed_capacity = filtered_size + filtered_size / 8 + 1024;
    strip->rows[0] = malloc(row_size + SCANLINE_SLACK);
    strip->rows[1] = malloc(row_size + SCANLINE_SLACK);
    strip->filtered = malloc(filtered_size);
    strip->compressed = malloc(strip->compressed_capacity);
    return strip->rows[0] && strip->rows[1] && strip->filtered && strip->compressed;
}

void strip_finish(struct strip *strip) {
    free(strip->rows[0]);
    free(strip->rows[1]);
    free(strip->filtered);
    free(strip->compressed);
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
    const struct image *image = strip->task->image;
    enum png_layout layout = strip->task->layout;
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
