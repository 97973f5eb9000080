/* Follows the curve in which a plane cuts the surface, from face to face, as far as a crease. */
#ifndef INKPOT_PREPARE_SECTION_WALK_H
#define INKPOT_PREPARE_SECTION_WALK_H

#include "renderer/prepare/mesh.h"

/* What a walk needs of a mesh, finished or not. */
struct surface_view {
    const struct vec3 *positions;
    const uint32_t *indices, *twins;
    const struct plane *planes;
    const uint8_t *edge_flags;
};

static inline struct surface_view mesh_surface(const struct mesh *mesh) {
    return (struct surface_view){mesh->positions, mesh->indices, mesh->twins, mesh->planes,
                                 mesh->edge_flags};
}

struct section_walk {
    struct surface_view surface;
    struct vec3 axis; /* the plane's unit normal; the walk heads along axis × n */
    float offset;
    uint32_t face;
    struct vec3 at, edge; /* the last edge, pointing along the axis */
    float length;         /* walked so far */
    float bend;           /* radians about the axis at the last edge; positive where it is convex */
    int steps;
};

struct section_walk section_walk_from(struct surface_view surface, uint32_t face, struct vec3 at,
                                      struct vec3 axis);
/* From the middle of a half-edge into its face, square to it. */
struct section_walk section_walk_across(struct surface_view surface, uint32_t edge);

/* Moves to the far edge of the face, and over it. False, stopping there, at a crease or a border.
 */
bool section_walk_step(struct section_walk *walk);

/* In radians, positive where it is convex. The edge must have a twin. */
float dihedral_angle(struct surface_view surface, uint32_t edge);

#endif
