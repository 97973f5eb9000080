/* Draws a view's ground shadow in the way of its style: as a tint, a wash, fills or strokes. */
#ifndef INKPOT_PIPELINE_FRAME_GROUND_SHADOW_H
#define INKPOT_PIPELINE_FRAME_GROUND_SHADOW_H

#include "renderer/page/page.h"
#include "renderer/pipeline/layout/plan.h"
#include "renderer/view/shadows/ground.h"

struct ground_shadow {
    const struct style *style;
    const struct render_plan *plan;
    const struct visible_set *visible;
    struct ground ground; /* no values if there is no shadow to see */
};

struct ground_shadow ground_shadow_find(struct task *task, const struct job *job,
                                        const struct render_plan *plan,
                                        const struct gl_request *request,
                                        const struct floor *floor);

/* Puts the background, with the shadow on it, behind an image that was drawn on a clear one. */
void ground_shadow_lay_under(struct task *task, const struct ground_shadow *shadow,
                             struct image *image);
/* Washes it over a painting, wherever the picture that was painted from is clear. */
void ground_shadow_wash(struct task *task, const struct ground_shadow *shadow,
                        const struct image *shaded, struct image *canvas);
/* Adds its paths, if the plan has it as those. */
void ground_shadow_add_paths(struct task *task, const struct ground_shadow *shadow,
                             struct drawing *drawing);

#endif
