/* One frame of a job. */
#ifndef INKPOT_RENDERER_FRAME_H
#define INKPOT_RENDERER_FRAME_H

#include "renderer/lines/strokes.h"
#include "renderer/recipe.h"

struct frame_result {
    struct strokes strokes; /* not yet drawn; the caller finishes them */
    bool shows_something;
};

/* Fills `image` with everything but the geometry method's strokes. */
struct frame_result frame_draw(struct work *work, const struct recipe *recipe, int number,
                               struct image *image);

#endif
