/* Builds the triangles of a new shape. It starts with an instance's vertices and groups. */
#ifndef INKPOT_FIGURE_SECTION_SHAPE_EDITOR_H
#define INKPOT_FIGURE_SECTION_SHAPE_EDITOR_H

#include "renderer/prepare/repair/raw_mesh.h"

struct shape_editor {
    struct task *task;
    struct raw_mesh raw; /* vertex i is the instance's i-th, and group i has rank i */
    size_t vertex_capacity, face_capacity;
};

/* `normals` is an array of the mesh's, or NULL if the new shape is to find its own. */
struct shape_editor editor_begin(struct task *task, const struct mesh *mesh,
                                 const struct instance *instance, const struct vec3 *normals);

/* A new vertex at `position`, with attributes `t` of the way from vertex a's to vertex b's. */
uint32_t editor_blend_vertex(struct shape_editor *editor, uint32_t a, uint32_t b, double t,
                             struct point position);
void editor_add_face(struct shape_editor *editor, const uint32_t vertices[3], uint32_t group);
uint32_t editor_add_group(struct shape_editor *editor, struct group group);

#endif
