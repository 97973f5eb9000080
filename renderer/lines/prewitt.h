/* The `image` line method: Prewitt edges of depth and normals (Saito and Takahashi, 1990; Decaudin,
 * 1996). */
#ifndef INKPOT_LINES_PREWITT_H
#define INKPOT_LINES_PREWITT_H

#include "renderer/view/camera.h"

/* Depth and normals of a tile of the picture, at `samples` across each output pixel. */
struct surface_tile {
    struct rect rect; /* in samples */
    int samples;
    /*
     * Fetches rows, counted from the tile's top and packed: four bytes of normal a sample, and a
     * depth that is 0 at the camera's near_depth and 1 at its far_depth.
     */
    void (*read)(void *context, int first_row, int row_count, uint8_t *normals, float *depths);
    void *context;
};

struct prewitt {
    const struct camera *camera;
    int gap; /* samples from the kernel's centre to its sides */
    float depth_gain, normal_gain;
    struct color color;
};

/* Inks the pixels of `rect`. The tile must extend `gap` beyond it, except at the picture's
 * border. */
void prewitt_draw(struct task *task, const struct prewitt *prewitt, const struct surface_tile *tile,
                  struct rect rect, struct image *image);

#endif
