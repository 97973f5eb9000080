/* The stages that come before any view: a job's scene is tessellated, prepared, posed and framed.
 */
#ifndef INKPOT_PIPELINE_LAYOUT_LOAD_H
#define INKPOT_PIPELINE_LAYOUT_LOAD_H

#include "renderer/pipeline/cache/sources.h"
#include "renderer/pipeline/layout/framing.h"

/* What all of a job's views share. It is held until the task ends. */
struct loaded_scene {
    struct keyed_scene source;
    struct figure figure;
    /* What is drawn; or, if the figure has several states, what they are poses of. */
    struct keyed_mesh mesh;
    struct framed_scene framed;
};

/* Patches are divided, and a level of detail is chosen, to suit the job's cameras. */
struct loaded_scene load_scene(struct assets assets, const struct job *job,
                               const struct imports *imports, const struct figure *figure);

/* Curved models are tessellated as if for a picture of the default size. */
struct keyed_scene scene_without_camera(struct assets assets, const struct job *job,
                                        const struct imports *imports);

/* With one plain state if the job has no figure. */
struct figure load_figure(struct assets assets, const struct job *job,
                          const struct imports *imports, struct warnings *warnings);

#endif
