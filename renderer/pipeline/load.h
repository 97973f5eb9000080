/* The stages that come before any frame: import, prepare, and what all views share. */
#ifndef INKPOT_PIPELINE_LOAD_H
#define INKPOT_PIPELINE_LOAD_H

#include "renderer/pipeline/assets.h"
#include "renderer/view/camera.h"

/* Each array has one entry for each of the job's models. */
struct imports {
    const struct keyed_model *sources;
    const struct item_images *images;
    bool adaptive; /* some model's tessellation depends on the camera */
};

struct prepared_scene {
    struct scene scene;
    const struct item_images *images;
    struct keyed_mesh mesh;
};

/* All that a job's frames are drawn from. It is held until the task ends. */
struct loaded_scene {
    struct keyed_mesh mesh;
    const struct resolved_material *const *materials; /* by group */
    const struct intersections *intersections;
    bool may_cull;
    const struct camera *cameras; /* by frame */
};

struct imports import_sources(struct assets assets, const struct job *job,
                              struct warnings *warnings);

/* Tessellates or simplifies the models for the job's cameras, and prepares them. */
struct loaded_scene load_scene(struct assets assets, const struct job *job,
                               const struct imports *imports, struct warnings *warnings);

/* Curved models are tessellated as if for a picture of the default size. */
struct prepared_scene prepare_without_camera(struct assets assets, const struct job *job,
                                             const struct imports *imports);

#endif
