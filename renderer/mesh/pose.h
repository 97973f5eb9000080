/* A scene's mesh with its parts moved or left out. */
#ifndef INKPOT_MESH_POSE_H
#define INKPOT_MESH_POSE_H

#include "renderer/mesh/mesh.h"

/* The arrays are by part. The parts of one instance must be alike in both. */
struct scene_pose {
    const bool *present;          /* NULL for all */
    const struct affine *motions; /* rigid, in scene coordinates; NULL for none */
    const struct bounds *bounds;  /* that mesh space is fitted to; NULL for the pose's own */
};

static inline bool pose_has_part(const struct scene_pose *pose, uint32_t part) {
    return !pose->present || pose->present[part];
}

static inline struct affine pose_motion(const struct scene_pose *pose, uint32_t part) {
    return pose->motions ? pose->motions[part] : IDENTITY_AFFINE;
}

/* A draft. It fails the task if nothing is left. */
struct mesh mesh_pose(struct task *task, const struct mesh *mesh, const struct scene_pose *pose);

/* Gives a draft the marked lines and the placements of the mesh that it was made from. */
void mesh_inherit(struct task *task, struct mesh *draft, const struct mesh *source,
                  const struct scene_pose *pose);

/* Of an instance's vertices, once they have moved. */
struct bounds instance_bounds(const struct mesh *mesh, const struct instance *instance,
                              const struct affine *motion);

_Noreturn void fail_as_nothing_left(struct task *task);

#endif
