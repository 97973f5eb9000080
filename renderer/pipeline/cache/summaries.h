/*
 * The summary of a model is all of it but its vertices and triangles. A large model that comes back
 * is drawn from that and a saved mesh, so its own arrays are read only to prepare a new one.
 */
#ifndef INKPOT_PIPELINE_CACHE_SUMMARIES_H
#define INKPOT_PIPELINE_CACHE_SUMMARIES_H

#include "renderer/pipeline/cache/sources.h"

/* As import_sources, but with a summary where that will do. */
struct imports import_for_drawing(struct assets assets, const struct job *job,
                                  struct warnings *warnings);

/* The scene itself, or a copy in which the model takes the place of its summary. */
struct scene scene_with_triangles(struct assets assets, const struct scene *scene);

#endif
