/* Scenes to meshes. A mesh outlives the task that made it. */
#ifndef INKPOT_PREPARE_PREPARE_H
#define INKPOT_PREPARE_PREPARE_H

#include "renderer/mesh/mesh_arrays.h"

/* Prepares each distinct shape once, side by side, and composes their instances. */
struct mesh *mesh_prepare(struct task *task, const struct scene *scene);

/* About `face_count` faces, or as many more as keep it within `error` of the original. */
struct mesh *mesh_simplify(struct task *task, const struct scene *scene, const struct mesh *full,
                           uint32_t face_count, float error);

#endif
