/* What the mesher makes of one body. */
#ifndef INKPOT_IMPORT_BREP_BODY_MESH_H
#define INKPOT_IMPORT_BREP_BODY_MESH_H

#include "renderer/base/math/bounds.h"
#include "renderer/geometry/exact.h"
#include "renderer/import/cad/cad.h"

/* As a cad_request's, but the deflection is in millimetres. */
struct brep_fineness {
    double deflection, angle;
    double volume_share; /* the most that a solid may lose or gain by its facets; 0 for any */
};

struct meshed_face {
    uint32_t source, shell; /* the reader's own numbers for it and for the shell that has it */
    uint32_t first_triangle, triangle_count;
};

struct body_mesh {
    struct cad_vertex *vertices;
    struct cad_triangle *triangles; /* with no colour */
    struct meshed_face *faces;
    struct point *lines; /* of curves that bound no face: two points for each segment */
    struct exact_shape *exact;
    uint32_t vertex_count, triangle_count, face_count, line_count, exact_count;
    uint32_t faces_faulty; /* left out, as the file lacks or garbles something that they need */
    uint32_t faces_lost;   /* left out, as they could not be meshed */
    /* It has all the faces that are not faulty, and no fold. With none faulty, a solid is also
     * closed and has a positive volume. */
    bool is_sound;
};

#endif
