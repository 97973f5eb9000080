/* How an assembly comes apart and goes together. The plan is the slow part, and can be cached. */
#ifndef INKPOT_ASSEMBLY_EXPLODE_PLAN_H
#define INKPOT_ASSEMBLY_EXPLODE_PLAN_H

#include "renderer/assembly/motion.h"
#include "renderer/figure/parts/parts.h"

/* With the scene's geometry, these are all that a plan depends on. The arrays are by part. */
struct explode_options {
    struct point up;       /* the base is chosen, and the default view taken, with this up */
    const bool *movable;   /* NULL for all */
    const uint32_t *rigid; /* parts of one number move as one, as from select_groups; or NULL */
};

/* One block from malloc, of `bytes`, that points to nothing. It is in scene coordinates. */
struct explode_plan {
    size_t bytes;
    struct warnings warnings; /* for every job that uses it */
    uint32_t part_count, step_count;
    struct planned_part {
        uint32_t step; /* the automatic step that adds it, from 0 */
        struct part_motion exploded, backed_off;
    } parts[];
};

/* A part with no triangles is ignored, so leave hidden parts out of the table's scene. */
struct explode_plan *explode_plan_create(struct task *task, const struct part_table *table,
                                         const struct explode_options *options);

#endif
