/* Crops views and drawings of one size alike, to what any of them shows. */
#ifndef INKPOT_PAGE_TRIM_H
#define INKPOT_PAGE_TRIM_H

#include "renderer/page/views.h"

/* Round all that differs from the background. `low` is beyond `high` if nothing does. */
struct box2 drawing_bounds(struct task *task, const struct drawing *drawing,
                           struct color background);

struct trim_request {
    struct view_source *views; /* replaced by a source of the cropped views */
    int view_count;
    struct drawing *drawings; /* cropped in place */
    size_t drawing_count;
    int width, height, margin;
    struct color background;
    /* Every view is drawn to measure it. Once this much is kept, the rest are drawn again later. */
    size_t bytes_to_keep;
};

/* Returns the rectangle that is left. It never reaches beyond the old one. */
struct rect trim_alike(struct task *task, const struct trim_request *request);

#endif
