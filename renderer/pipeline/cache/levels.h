/* Levels of detail: which lighter copy of a mesh, if any, a job draws. */
#ifndef INKPOT_PIPELINE_CACHE_LEVELS_H
#define INKPOT_PIPELINE_CACHE_LEVELS_H

#include "renderer/job.h"
#include "renderer/pipeline/cache/meshes.h"

/* A scan with no more faces is always drawn whole. */
enum { FEWEST_FACES_TO_SIMPLIFY = 250000 };

struct level_request {
    const struct job *job;
    const struct keyed_scene *scene;
    struct keyed_mesh full;
    const struct mesh *counts; /* the full mesh, or its vertex sample */
    double detail;             /* pixels to the scene's radius */
};

/* Making a level takes longer than one drawing, so it is for models that come back, and never for a
 * style that shows facets. */
bool job_may_use_levels(const struct job *job);

/* Its mesh is NULL if no level would do, or none would pay. */
struct keyed_mesh coarser_level(struct assets assets, const struct level_request *request);

/* The counts and measures of the scene's mesh, and enough of its vertices to aim a camera by. No
 * faces. */
const struct mesh *assets_vertex_sample(struct assets assets, const struct keyed_scene *scene);

/* In steps of √2, so that nearby views share a mesh. */
static inline double round_up_in_steps(double value) {
    return exp2(ceil(2 * log2(value)) / 2);
}

#endif
