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
    uint32_t first = 3 * walk->face;
    float heights[3];
    for (int i = 0; i < 3; i++)
        heights[i] = dot3(walk->axis, start_of(surface, first + i)) - walk->offset;
    bool low[3] = {heights[0] < 0, heights[1] < 0, heights[2] < 0};
    if (low[0] == low[1] && low[1] == low[2])
        return false;
    int from = (low[1] & !low[2]) + 2 * (low[2] & !low[0]), to = (from + 1) % 3;
    struct vec3 start = start_of(surface, first + from), end = start_of(surface, first + to),
                at = mix3(start, end, heights[from] / (heights[from] - heights[to]));
    walk->length += length3(sub3(at, walk->at));
    walk->at = at;
    walk->edge = sub3(end, start);
    walk->steps++;
    uint32_t twin = surface.twins[first + from];
    if (twin == NO_INDEX || (surface.edge_flags[first + from] & EDGE_CREASE))
        return false;
    walk->bend =
        angle_about(walk->axis, surface.planes[walk->face].normal, surface.planes[twin / 3].normal);
    walk->face = twin / 3;
    return true;
}
