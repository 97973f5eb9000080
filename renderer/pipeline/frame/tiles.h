/* Draws a picture of any size through render targets of a bounded one. */
#ifndef INKPOT_PIPELINE_FRAME_TILES_H
#define INKPOT_PIPELINE_FRAME_TILES_H

#include "renderer/gl/gl.h"
#include "renderer/lines/prewitt.h"

struct tiling {
    struct task *task;
    const struct visible_set *visible;
    struct gl_drawing *drawing; /* NULL for the parts pass */
    struct rect area;           /* in output pixels */
    int samples, side;
    struct color background;
};

/* Starts drawing the first tile, which goes on while the caller does something else. */
struct tiling tiles_start(struct task *task, struct gl_context *gl,
                          const struct gl_request *request);
/* Fills the whole image. */
void tiles_finish(const struct tiling *tiling, struct image *image);
/* The tiling's area, in samples. */
struct rect tiles_sampled_area(const struct tiling *tiling);
/* In place of tiles_finish: an image of just the tiling's area, with a pixel for each sample. */
struct image tiles_read_samples(const struct tiling *tiling);

/* Draws the request's normals and depths, and inks their edges into the image. */
void tiles_ink_edges(struct task *task, struct gl_context *gl, const struct gl_request *request,
                     const struct prewitt *prewitt, struct image *image);

#endif
