/* One copy of a glTF mesh: morphed, skinned and placed. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_MESH_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_MESH_H

#include "renderer/import/formats/gltf/gltf_document.h"

/* Where one copy of a mesh goes. */
struct gltf_pose {
    struct affine matrix;
    const struct affine *joints; /* for a skinned mesh */
    size_t joint_count;
    const json_t *morph_weights;
};

/* From the counts that the file declares, without loading anything. */
/* A line counts as one. */
uint64_t gltf_count_triangles(const struct gltf *gltf, const json_t *mesh);
bool gltf_add_mesh(struct gltf *gltf, const json_t *mesh, const struct gltf_pose *pose);

#endif
