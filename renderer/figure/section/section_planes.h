/* A section's planes, and those that a job names by an axis or leaves to be chosen. */
#ifndef INKPOT_FIGURE_SECTION_SECTION_PLANES_H
#define INKPOT_FIGURE_SECTION_SECTION_PLANES_H

#include "renderer/figure/parts/parts.h"

/* In scene coordinates. The side that the normal points to goes; it need not be a unit vector. */
struct section_plane {
    struct point normal, point;
    bool uncapped;
};

/* Only what every plane would take goes. */
struct cuts {
    struct section_plane planes[MAX_CUTS];
    int count;
    const bool *excepted; /* optional, by part: it is left whole */
};

/*
 * Across axis 0, 1 or 2, at a share of the scene's bounds. The side towards the viewer goes.
 * `to_viewer` is a direction in scene coordinates.
 */
struct section_plane section_plane_across(const struct part_table *table, int axis, double at,
                                          struct point to_viewer);

/*
 * The plane across an axis that shows most of the inside. It is not parallel to any of the
 * `other_count` planes that the section already has. `excepted` may be NULL. It lies at `share` of
 * the bounds, unless that is NAN.
 */
struct section_plane section_plane_choose(struct task *task, const struct part_table *table,
                                          const bool *excepted, double share,
                                          struct point to_viewer,
                                          const struct section_plane *others, int other_count);

#endif
