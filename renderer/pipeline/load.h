/* The stages that come before any frame: prepare, and what all views share. */
#ifndef INKPOT_PIPELINE_LOAD_H
#define INKPOT_PIPELINE_LOAD_H

#include "renderer/lines/segments.h"
#include "renderer/pipeline/meshes.h"
#include "renderer/pipeline/sources.h"
#include "renderer/view/camera.h"

struct prepared_scene {
    struct scene scene;
    const struct item_images *images;
    struct keyed_mesh mesh;
};

/* All that a job's frames are drawn from. It is held until the task ends. */
struct loaded_scene {
    struct keyed_mesh mesh;
    const struct resolved_material *const *materials; /* by group */
    struct line_sources lines;
    bool may_cull;
    const struct camera *cameras; /* by frame */
};

/* Tessellates or simplifies the models for the job's cameras, and prepares them. */
struct loaded_scene load_scene(struct assets assets, const struct job *job,
                               const struct imports *imports, struct warnings *warnings);

/* Curved models are tessellated as if for a picture of the default size. */
struct prepared_scene prepare_without_camera(struct assets assets, const struct job *job,
                                             const struct imports *imports);

#endif
