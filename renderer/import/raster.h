/* Image files to textures. */
#ifndef INKPOT_IMPORT_RASTER_H
#define INKPOT_IMPORT_RASTER_H

#include "renderer/base/color.h"
#include "renderer/base/files.h"
#include "renderer/base/limits.h"
#include "renderer/image/image.h"
#include "renderer/import/bounds.h"

struct alpha_range {
    uint8_t least, most;
};

static inline void alpha_range_include(struct alpha_range *range, uint8_t alpha) {
    range->least = alpha < range->least ? alpha : range->least;
    range->most = alpha > range->most ? alpha : range->most;
}

/* Halves the image until no side is above `max_side`. On failure it has no pixels. */
bool raster_decode(const struct file *file, int max_side, const struct limits *limits,
                   struct image *image, struct error *error);

struct alpha_range raster_alpha_range(const struct image *image);
/* Lays the image over a colour, which leaves it opaque. */
void raster_flatten(struct image *image, struct color backdrop);
/* Takes the image's alpha from the mask's alpha or, if that is opaque, from its brightness. */
void raster_apply_mask(struct image *image, const struct image *mask);

#endif
