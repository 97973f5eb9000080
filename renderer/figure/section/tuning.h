/* The thresholds of sections. A length is a share of the scene's radius. */
#ifndef INKPOT_FIGURE_SECTION_TUNING_H
#define INKPOT_FIGURE_SECTION_TUNING_H

#include <stdint.h>

static const struct {
    /* Vertices this near a plane lie on it: a few ulps. */
    double plane_thickness;
    /* A shell is closed if its openings come to less than this share of its area. The mesh of a
     * B-rep may have lost a whole face and still stand for a solid. */
    double closed_share, closed_brep_share;
    /* Loose ends of one contour that are paired up, which takes n² time. */
    uint32_t most_loose_ends;
    /* Triangles tested to find one part's cavities; after that its winding is trusted. */
    int64_t nesting_work;
    /* How far a cap stands above a larger neighbour's, which it may overlap: past the lines' depth
     * margin, and under a pixel of a large picture. Heights repeat after `cap_levels`. */
    double cap_step;
    uint32_t cap_levels;
    /* Caps that share a cell of a grid this many cells across are neighbours. A cell remembers the
     * last few, which keeps a pile of caps from taking n² time. */
    int cap_grid, most_caps_in_a_cell;
    /* `auto` tries planes through the centres of this many parts. A plane at the side of the bounds
     * loses `off_centre_loss` of its score, and one seen edge-on keeps `edge_on_score`. */
    uint32_t most_plane_candidates;
    double off_centre_loss, edge_on_score;
    /* A small part counts this many times if it is cut within this share of its size of its middle.
     */
    double halved_weight, halved_share;
} section_tuning = {
    .plane_thickness = 2e-6,
    .closed_share = 2e-3,
    .closed_brep_share = 0.05,
    .most_loose_ends = 2000,
    .nesting_work = 50000000,
    .cap_step = 1e-4,
    .cap_levels = 8,
    .cap_grid = 256,
    .most_caps_in_a_cell = 8,
    .most_plane_candidates = 24,
    .off_centre_loss = 0.7,
    .halved_weight = 2,
    .halved_share = 0.02,
    .edge_on_score = 0.5,
};

#endif
