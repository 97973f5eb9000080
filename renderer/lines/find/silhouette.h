/* Where the surface turns from the eye, for the kinds of line that meet the silhouette. */
#ifndef INKPOT_LINES_FIND_SILHOUETTE_H
#define INKPOT_LINES_FIND_SILHOUETTE_H

#include "renderer/lines/find/finder.h"

/* How far off its facets a region's smooth surface may lie, in mesh units. */
static inline float region_error(const struct region *region) {
    return region->bulge * (region->noisy ? LINES.scan_error_factor : 1);
}

/* A scan's true edges are noise, so it counts as smooth up to a larger error. */
static inline bool region_is_smooth(const struct finder *finder, uint32_t region) {
    const struct region *region_info = &finder->mesh->region_table[region];
    return region_info->bulge <
           finder->facet_error * (region_info->noisy ? LINES.scan_error_factor : 1);
}

static inline bool vertex_is_smooth(const struct finder *finder, uint32_t vertex) {
    return region_is_smooth(finder, finder->mesh->regions[vertex]);
}

static inline bool edge_crosses_contour(const struct finder *finder, uint32_t edge) {
    const struct projected_vertex *projected = finder->visible->vertices;
    const uint32_t *indices = finder->mesh->indices;
    return (projected[indices[edge]].n_dot_v > 0) !=
           (projected[indices[next_half_edge(edge)]].n_dot_v > 0);
}

static inline bool faces_eye(const struct finder *finder, uint32_t edge) {
    return finder->visible->facings[edge / 3] == FACING_FRONT;
}

/* Where n·v is zero, at `parameter` along an edge. The probe is on the front for a `side` of 1.
 */
struct line_point contour_crossing(const struct finder *finder, uint32_t edge, float side,
                                   float *parameter);

/* Whether the faces on an edge lie on one side of it in the picture. */
bool edge_is_outline(const struct finder *finder, uint32_t edge);

/*
 * Moves the probe of an outline edge, if one was just added, slightly off its face. Next to a facet
 * that is all but edge-on, it would otherwise tie with the facet before and be hidden.
 */
void shift_outline_probe(struct finder *finder, uint32_t edge, size_t count_before);

#endif
