/* Cutaways: a scene with a half-space or a corner taken out, and its cut faces capped. */
#ifndef INKPOT_FIGURE_SECTION_SECTION_H
#define INKPOT_FIGURE_SECTION_SECTION_H

#include "renderer/figure/parts/parts.h"

enum { MAX_SECTION_PLANES = 3 };

/* In scene coordinates. The side that the normal points to goes; it need not be a unit vector. */
struct section_plane {
    struct point normal, point;
    bool uncapped;
};

/* A material that only one part's cap on one plane has: a copy of that part's own. */
struct section_cap {
    uint32_t model, material; /* an item of the scene, and a material of its model */
    uint32_t source_material; /* that it is a copy of */
    uint32_t part, plane;
    uint32_t pattern; /* from 0, as low as it can be; it differs between neighbouring parts */
};

/* It is the task's memory and borrows from the uncut scene, whose part numbers it keeps. */
struct section {
    struct scene scene;
    const struct section_cap *caps; /* in order of model, then material */
    size_t cap_count;
};

/* Only what every plane would take goes. `excepted` marks the parts left whole, or is NULL. */
struct section section_cut(struct task *task, const struct scene *scene,
                           const struct part_table *table, const struct section_plane *planes,
                           int plane_count, const bool *excepted, struct warnings *warnings);

#endif
