/* Cutaways: a mesh with a half-space or a corner taken out, and its cut faces capped. */
#ifndef INKPOT_FIGURE_SECTION_SECTION_H
#define INKPOT_FIGURE_SECTION_SECTION_H

#include "renderer/figure/parts/parts.h"
#include "renderer/mesh/mesh.h"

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
 * A draft in the same space, with its own warnings. An instance that a plane passes through becomes
 * a new shape. `table` gives the parts' paths, and their bounds before any model.explode.
 */
struct mesh section_cut(struct task *task, const struct scene *scene, const struct mesh *mesh,
                        const struct part_table *table, const struct cuts *cuts);

#endif
