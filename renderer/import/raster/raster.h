/* Image files to textures. */
#ifndef INKPOT_IMPORT_RASTER_RASTER_H
#define INKPOT_IMPORT_RASTER_RASTER_H

#include "renderer/base/files.h"
#include "renderer/base/image/color.h"
#include "renderer/base/image/image.h"
#include "renderer/base/limits.h"
#include "renderer/import/input/caps.h"

/* Halves the image until no side is above `max_side`. On failure it has no pixels. */
bool raster_decode(const struct file *file, int max_side, const struct limits *limits,
                   struct image *image, struct error *error);

/* Lays the image over a colour, which leaves it opaque. */
void raster_flatten(struct image *image, struct color backdrop);
/* Takes the image's alpha from the mask's alpha or, if that is opaque, from its brightness. */
void raster_apply_mask(struct image *image, const struct image *mask);

#endif
