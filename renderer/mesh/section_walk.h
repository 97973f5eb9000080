/* Follows the curve in which a plane cuts the surface, from face to face, as far as a crease. */
#ifndef INKPOT_MESH_SECTION_WALK_H
#define INKPOT_MESH_SECTION_WALK_H

#include "renderer/mesh/mesh.h"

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
    uint32_t exit; /* the face's half-edge from below the plane to above it; NO_INDEX if none */
    struct vec3 at, edge; /* the last edge, pointing along the axis */
    float length;         /* walked so far */
    float bend;           /* radians about the axis at the last edge; positive where it is convex */
    int steps;
};

struct section_walk section_walk_from(struct surface_view surface, uint32_t face, struct vec3 at,
                                      struct vec3 axis);
/* From the middle of a half-edge into its face, square to it. */
struct section_walk section_walk_across(struct surface_view surface, uint32_t edge);

static inline struct vec3 start_of_edge(struct surface_view surface, uint32_t edge) {
    return surface.positions[surface.indices[edge]];
}

/* From normal a to normal b, as seen along the axis. */
static inline float angle_about(struct vec3 axis, struct vec3 a, struct vec3 b) {
    float sine = dot3(cross3(a, b), axis), cosine = dot3(a, b) - dot3(a, axis) * dot3(b, axis);
    /* Most are small, where this Padé form of the arc tangent is within 0.1%. */
    if (fabsf(sine) < 0.6f * cosine) {
        float x = sine / cosine;
        return x * (15 + 4 * x * x) / (15 + 9 * x * x);
    }
    return atan2f(sine, cosine);
}

/* Moves to the far edge of the face, and over it. False, stopping there, at a crease or a border.
 */
static inline bool section_walk_step(struct section_walk *walk) {
    struct surface_view surface = walk->surface;
    uint32_t edge = walk->exit;
    if (edge == NO_INDEX)
        return false;
    struct vec3 start = start_of_edge(surface, edge),
                end = start_of_edge(surface, next_half_edge(edge));
    float low = dot3(walk->axis, start) - walk->offset, high = dot3(walk->axis, end) - walk->offset;
    struct vec3 at = mix3(start, end, low / (low - high));
    walk->length += length3(sub3(at, walk->at));
    walk->at = at;
    walk->edge = sub3(end, start);
    walk->steps++;
    uint32_t twin = surface.twins[edge];
    if (twin == NO_INDEX || (surface.edge_flags[edge] & EDGE_CREASE))
        return false;
    walk->bend =
        angle_about(walk->axis, surface.planes[walk->face].normal, surface.planes[twin / 3].normal);
    walk->face = twin / 3;
    /* It leaves between the corner that it has not met and whichever is on the plane's other side.
     */
    uint32_t apex = previous_half_edge(twin);
    uint32_t is_low =
        -(uint32_t)(dot3(walk->axis, start_of_edge(surface, apex)) - walk->offset < 0);
    walk->exit = (apex & is_low) | (next_half_edge(twin) & ~is_low);
    return true;
}

/* In radians, positive where it is convex. The edge must have a twin. */
float dihedral_angle(struct surface_view surface, uint32_t edge);

#endif
