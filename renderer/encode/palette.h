/* Chooses at most 256 colours for a set of images. */
#ifndef INKPOT_ENCODE_PALETTE_H
#define INKPOT_ENCODE_PALETTE_H

#include "renderer/base/image/pixels.h"

enum { PALETTE_SIZE = 256 };
/* The colour cube is cut into cells. All colours of a cell get one entry, so nothing shimmers. */
enum { CELL_BITS = 6, CELL_COUNT = 1 << 3 * CELL_BITS };

struct histogram *histogram_create(struct task *task);
/* Counts a colour with straight alpha `count` times, and returns its cell. */
uint32_t histogram_add(struct histogram *histogram, const uint8_t *pixel, uint32_t count);

struct palette {
    int count;
    struct pixel colors[PALETTE_SIZE];
    uint8_t *index_of_cell; /* for the cells that were counted */
};

struct palette palette_choose(struct task *task, const struct histogram *histogram,
                              int most_colors);

#endif
