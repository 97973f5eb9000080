/* The triangles of one shape in mesh space, before they are welded. The arrays are a task's. */
#ifndef INKPOT_PREPARE_REPAIR_RAW_MESH_H
#define INKPOT_PREPARE_REPAIR_RAW_MESH_H

#include "renderer/mesh/mesh.h"

struct raw_mesh {
    uint32_t vertex_count, face_count, group_count;
    struct vec3 *positions;
    struct vec3 *normals; /* optional, as are the next three; zero for a vertex that has none */
    struct vec2 *uvs;
    uint32_t *colors, *brep_faces;
    uint32_t *corners, *face_groups;
    struct group
        *groups; /* by material, then part, with caps last; `first` and `count` are not set */
};

#endif
