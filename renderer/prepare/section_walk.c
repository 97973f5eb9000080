#include "renderer/prepare/section_walk.h"

static struct vec3 start_of(struct surface_view surface, uint32_t edge) {
    return surface.positions[surface.indices[edge]];
}

/* From normal a to normal b, as seen along the axis. */
static float angle_about(struct vec3 axis, struct vec3 a, struct vec3 b) {
    float sine = dot3(cross3(a, b), axis), cosine = dot3(a, b) - dot3(a, axis) * dot3(b, axis);
    /* Most are small, where this Padé form of the arc tangent is within 0.1%. */
    if (fabsf(sine) < 0.6f * cosine) {
        float x = sine / cosine;
        return x * (15 + 4 * x * x) / (15 + 9 * x * x);
    }
    return atan2f(sine, cosine);
}

float dihedral_angle(struct surface_view surface, uint32_t edge) {
    struct vec3 along =
        unit3(sub3(start_of(surface, next_half_edge(edge)), start_of(surface, edge)));
    return angle_about(along, surface.planes[edge / 3].normal,
                       surface.planes[surface.twins[edge] / 3].normal);
}

struct section_walk section_walk_from(struct surface_view surface, uint32_t face, struct vec3 at,
                                      struct vec3 axis) {
    return (struct section_walk){surface, axis, dot3(axis, at), face, .at = at};
}

struct section_walk section_walk_across(struct surface_view surface, uint32_t edge) {
    struct vec3 start = start_of(surface, edge), end = start_of(surface, next_half_edge(edge));
    /* Off the very middle, where the plane would often pass through a vertex. */
    return section_walk_from(surface, edge / 3, mix3(start, end, 0.47f), unit3(sub3(start, end)));
}

/* The walk leaves a face by the edge that runs from below the plane to above it. */
bool section_walk_step(struct section_walk *walk) {
    struct surface_view surface = walk->surface;
    for (uint32_t edge = 3 * walk->face; edge < 3 * walk->face + 3; edge++) {
        struct vec3 start = start_of(surface, edge), end = start_of(surface, next_half_edge(edge));
        float below = dot3(walk->axis, start) - walk->offset,
              above = dot3(walk->axis, end) - walk->offset;
        if (!(below < 0 && above >= 0))
            continue;
        struct vec3 at = mix3(start, end, below / (below - above));
        walk->length += length3(sub3(at, walk->at));
        walk->at = at;
        walk->edge = sub3(end, start);
        walk->steps++;
        uint32_t twin = surface.twins[edge];
        if (twin == NO_INDEX || (surface.edge_flags[edge] & EDGE_CREASE))
            return false;
        walk->bend = angle_about(walk->axis, surface.planes[walk->face].normal,
                                 surface.planes[twin / 3].normal);
        walk->face = twin / 3;
        return true;
    }
    return false;
}
