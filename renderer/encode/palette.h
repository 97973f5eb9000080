/* Chooses at most 256 colours for a set of images. */
#ifndef INKPOT_ENCODE_PALETTE_H
#define INKPOT_ENCODE_PALETTE_H

#include "renderer/base/image/pixels.h"

enum { PALETTE_SIZE = 256 };

struct palette {
    int count;
    struct pixel colors[PALETTE_SIZE];
    uint8_t *index_of_cell;
};

/* A pixel that is less than half opaque has no colour. */
static inline bool pixel_is_clear(const uint8_t *pixel) {
    return pixel[3] < 128;
}

/* The images have straight alpha. */
struct palette palette_choose(struct task *task, const struct image *images, int image_count,
                              int most_colors);
/* For a pixel of those images. One colour always gets one entry, so nothing shimmers. */
uint8_t palette_index(const struct palette *palette, const uint8_t *pixel);

#endif
