#include "renderer/mesh/section_walk.h"

float dihedral_angle(struct surface_view surface, uint32_t edge) {
    struct vec3 along =
        unit3(sub3(start_of_edge(surface, next_half_edge(edge)), start_of_edge(surface, edge)));
    return angle_about(along, surface.planes[edge / 3].normal,
                       surface.planes[surface.twins[edge] / 3].normal);
}

struct section_walk section_walk_from(struct surface_view surface, uint32_t face, struct vec3 at,
                                      struct vec3 axis) {
    struct section_walk walk = {surface, axis, dot3(axis, at), face, NO_INDEX, .at = at};
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        struct vec3 low = start_of_edge(surface, edge),
                    high = start_of_edge(surface, next_half_edge(edge));
        if (dot3(axis, low) - walk.offset < 0 && !(dot3(axis, high) - walk.offset < 0))
            walk.exit = edge;
    }
    return walk;
}

struct section_walk section_walk_across(struct surface_view surface, uint32_t edge) {
    struct vec3 start = start_of_edge(surface, edge),
                end = start_of_edge(surface, next_half_edge(edge));
    /* Off the very middle, where the plane would often pass through a vertex. */
    return section_walk_from(surface, edge / 3, mix3(start, end, 0.47f), unit3(sub3(start, end)));
}
