/* The least and greatest alpha in an image or among vertices. */
#ifndef INKPOT_IMPORT_RASTER_ALPHA_RANGE_H
#define INKPOT_IMPORT_RASTER_ALPHA_RANGE_H

#include "renderer/base/image/image.h"

struct alpha_range {
    uint8_t least, most;
};

static inline void alpha_range_include(struct alpha_range *range, uint8_t alpha) {
    range->least = alpha < range->least ? alpha : range->least;
    range->most = alpha > range->most ? alpha : range->most;
}

static inline struct alpha_range alpha_range_of(const struct image *image) {
    struct alpha_range range = {255, 0};
    for (size_t i = 0, count = (size_t)image->width * image->height; i < count; i++)
        alpha_range_include(&range, image->pixels[4 * i + 3]);
    return range;
}

#endif
