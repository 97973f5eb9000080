/* A figure's states as poses of one mesh. */
#ifndef INKPOT_PIPELINE_LAYOUT_POSES_H
#define INKPOT_PIPELINE_LAYOUT_POSES_H

#include "renderer/pipeline/layout/figure.h"

/* What a state does to the instances. The motions are the task's memory. */
struct scene_pose figure_pose(struct task *task, const struct figure *figure,
                              const struct figure_state *state);

/*
 * The mesh that every state is a pose of: the parts that any has, cut, and in their places. Shapes
 * are prepared anew only if the figure takes one apart, or leaves a small fraction of the scene.
 */
struct keyed_mesh figure_seated_mesh(struct assets assets, const struct keyed_scene *scene,
                                     const struct figure *figure);

#endif
