/* One face's triangles, which end exactly on the points of its edges. */
#ifndef INKPOT_IMPORT_BREP_FACE_MESH_H
#define INKPOT_IMPORT_BREP_FACE_MESH_H

#include "renderer/import/brep/body_mesh.h"
#include "renderer/import/brep/edges.h"

struct face_mesh {
    struct cad_vertex *vertices;
    uint32_t *corners; /* three a triangle */
    uint32_t vertex_count, triangle_count;
    double area, flawed_area; /* the second is folded over, or fills gaps */
    bool is_lost;
};

struct face_request {
    const struct brep *brep;
    const struct brep_face *face;
    const struct edge_points *edges; /* all of the body's */
    struct segment_limits limits;    /* within the face */
    bool *loops_reversed; /* by the body's loop: set for those that had their face on the right */
};

struct face_mesh face_triangulate(struct task *task, const struct face_request *request);
void face_mesh_reverse(struct face_mesh *mesh);
void face_mesh_finish(struct face_mesh *mesh);

#endif
