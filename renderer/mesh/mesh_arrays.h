/* The arrays that a mesh owns. */
#ifndef INKPOT_MESH_MESH_ARRAYS_H
#define INKPOT_MESH_MESH_ARRAYS_H

#include "renderer/mesh/mesh.h"

/* For an array whose length the mesh does not record. */
#define WHOLE(array) (pool_size(mesh->array) / sizeof *mesh->array)

/* Every pointer of struct mesh, with its length. It may be NULL, or equal to an earlier one. */
#define MESH_ARRAYS(X)                          \
    X(positions, mesh->vertex_count)            \
    X(normals, mesh->vertex_count)              \
    X(contour_normals, mesh->vertex_count)      \
    X(filtered_normals, mesh->vertex_count)     \
    X(uvs, mesh->vertex_count)                  \
    X(colors, mesh->vertex_count)               \
    X(brep_faces, mesh->vertex_count)           \
    X(points, mesh->vertex_count)               \
    X(regions, mesh->vertex_count)              \
    X(region_table, mesh->region_count)         \
    X(shells, mesh->shell_count)                \
    X(indices, (size_t)3 * mesh->face_count)    \
    X(twins, (size_t)3 * mesh->face_count)      \
    X(edge_flags, (size_t)3 * mesh->face_count) \
    X(two_sided, mesh->face_count)              \
    X(one_sided, mesh->face_count)              \
    X(slivers, mesh->face_count)                \
    X(planes, mesh->face_count)                 \
    X(groups, mesh->group_count)                \
    X(instances, mesh->instance_count)          \
    X(instance_groups, mesh->group_count)       \
    X(features, mesh->feature_count)            \
    X(marked, mesh->marked_count)               \
    X(marked_parts, mesh->marked_count)         \
    X(hole_fans, mesh->hole_fan_count)          \
    X(exact, mesh->exact_count)                 \
    X(placements, WHOLE(placements))            \
    X(face_remap, WHOLE(face_remap))            \
    X(warnings, 1)

/* A lasting mesh that takes the draft's arrays from the task. mesh_destroy frees it. */
struct mesh *mesh_detach(struct task *task, const struct mesh *draft);
void mesh_destroy(struct mesh *mesh);

/* Frees the arrays of a draft, which belong to a task. */
void mesh_finish(struct mesh *draft);

/* The counts and measures alone. */
struct mesh mesh_without_arrays(const struct mesh *mesh);

#endif
