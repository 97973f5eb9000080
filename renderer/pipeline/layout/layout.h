/* Resolves a job into views, once. Lengths on paper become pixels, which are all that later stages
 * know. */
#ifndef INKPOT_PIPELINE_LAYOUT_LAYOUT_H
#define INKPOT_PIPELINE_LAYOUT_LAYOUT_H

#include "renderer/pipeline/layout/load.h"
#include "renderer/pipeline/layout/sheet.h"

/* One picture of the scene. */
struct view {
    const struct figure_state *state; /* its pose, emphasis and trails */
    const struct camera *camera;      /* with its viewport */
    const struct camera *hatch_camera;
    double light_degrees; /* by which the lights have turned */
};

/* Nothing writes into it once it is made. It is held until the task ends. */
struct resolved_job {
    struct job job; /* the one that was asked for, with its size and line widths in pixels */
    struct sheet sheet;
    struct loaded_scene scene;
    const struct part_table *table; /* NULL if nothing needs to name a part */
    const struct view *views;       /* one for each of the sheet's frames */
    double reference_pixel;         /* in scene units, for fillets; 0 to take the camera's */
};

/* With those of its line widths that are lengths on paper as pixels. */
struct job job_with_widths(struct job job, double mm_per_pixel, struct warnings *warnings);

struct resolved_job job_resolve(struct assets assets, const struct job *job,
                                const struct imports *imports, struct warnings *warnings);

#endif
