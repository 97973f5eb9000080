/* A ground shadow as paths. They stop where the model hides the floor, as a pen must. */
#ifndef INKPOT_VECTOR_GROUND_PATHS_H
#define INKPOT_VECTOR_GROUND_PATHS_H

#include "renderer/page/page.h"
#include "renderer/view/shadows/ground.h"

struct ground_hatching {
    float spacing, width; /* pixels */
    struct color ink;
    float noise;
    uint32_t seed;
};

/* Level strokes of one width. A soft shadow's end at different depths of it, which feathers it. */
void ground_add_strokes(struct task *task, const struct ground *ground,
                        const struct visible_set *visible, const struct ground_hatching *hatching,
                        struct drawing *drawing);

/* `count` nested translucent fills, which together have the opacity of `color`. */
void ground_add_fills(struct task *task, const struct ground *ground,
                      const struct visible_set *visible, struct color color, int count,
                      struct drawing *drawing);

#endif
