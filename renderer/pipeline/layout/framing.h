/* Fits a job's cameras to its figure, leaving room for what is written round that. */
#ifndef INKPOT_PIPELINE_LAYOUT_FRAMING_H
#define INKPOT_PIPELINE_LAYOUT_FRAMING_H

#include "renderer/annotate/annotate.h"
#include "renderer/pipeline/layout/figure.h"
#include "renderer/view/camera.h"

struct framed_scene {
    const struct camera *cameras;              /* by frame */
    const struct mesh *points;                 /* only its positions and measures are set */
    const struct annotation_plan *annotations; /* NULL for none */
};

/* `meshes` has one for each state of the figure. It sets the job's camera.reserved. */
struct framed_scene frame_scene(struct task *task, struct job *job, const struct figure *figure,
                                const struct scene *scene, const struct keyed_mesh *meshes);

struct lettering lettering_of(const struct job *job);

#endif
