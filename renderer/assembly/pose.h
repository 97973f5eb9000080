/* Where a plan puts the parts, in an exploded view or in one step of assembly. */
#ifndef INKPOT_ASSEMBLY_POSE_H
#define INKPOT_ASSEMBLY_POSE_H

#include "renderer/assembly/explode_plan.h"

/* A straight line from a moved part to its place on its parent, which may have moved too. */
struct trail {
    uint32_t part;
    struct point from, to;
};

/* In scene coordinates, and the task's memory. */
struct pose {
    struct point *offsets; /* by part, for scene_arrange */
    struct trail *trails;
    size_t trail_count;
};

/* The selected parts go exactly this far, whatever the amount, and carry what sits on them. */
struct part_move {
    const bool *parts;
    struct point offset;
};

/* Of two moves of one part, the later counts. */
struct pose pose_exploded(struct task *task, const struct explode_plan *plan, double amount,
                          const struct part_move *moves, size_t move_count);

/* Backs off the parts that a step adds, whether the step is the plan's or the job's. */
struct pose pose_step(struct task *task, const struct explode_plan *plan, const bool *added);

#endif
