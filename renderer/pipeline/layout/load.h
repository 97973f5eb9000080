/* The stages that come before any frame: prepare, figure, and what all views share. */
#ifndef INKPOT_PIPELINE_LAYOUT_LOAD_H
#define INKPOT_PIPELINE_LAYOUT_LOAD_H

#include "renderer/annotate/annotate.h"
#include "renderer/lines/segments/segments.h"
#include "renderer/pipeline/cache/sources.h"
#include "renderer/pipeline/layout/figure.h"
#include "renderer/view/camera.h"

struct prepared_scene {
    struct scene scene;
    const struct item_images *images;
    struct keyed_mesh mesh;
};

/* One state of the figure, ready to draw. */
struct loaded_state {
    struct keyed_mesh mesh;
    const struct resolved_material *const *materials; /* by group */
    struct line_sources lines;
    struct figure_state figure;
};

/* All that a job's frames are drawn from. It is held until the task ends. */
struct loaded_scene {
    const struct loaded_state *states;
    int state_count;                           /* 1, or one for each frame */
    const struct camera *cameras;              /* by frame */
    const struct mesh *framing;                /* the points that they were fitted to */
    const struct part_table *table;            /* NULL if nothing needs to name a part */
    const struct annotation_plan *annotations; /* NULL for none */
};

static inline const struct loaded_state *state_of_frame(const struct loaded_scene *scene,
                                                        int frame) {
    return &scene->states[frame % scene->state_count];
}

/*
 * Tessellates, arranges or simplifies the models for the job's cameras, and prepares them. It sets
 * the share of the picture that the job's camera reserves for annotation.
 */
struct loaded_scene load_scene(struct assets assets, struct job *job, const struct imports *imports,
                               const struct figure *figure, struct warnings *warnings);

/* Curved models are tessellated as if for a picture of the default size. */
struct prepared_scene prepare_without_camera(struct assets assets, const struct job *job,
                                             const struct imports *imports);

/* With one plain state if the job has no figure. */
struct figure load_figure(struct assets assets, const struct job *job,
                          const struct imports *imports, struct warnings *warnings);

#endif
