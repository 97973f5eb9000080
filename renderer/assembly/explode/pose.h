/* Where a plan puts the parts, in an exploded view or in one step of assembly. */
#ifndef INKPOT_ASSEMBLY_EXPLODE_POSE_H
#define INKPOT_ASSEMBLY_EXPLODE_POSE_H

#include "renderer/assembly/explode/explosion.h"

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

/* What a job says of how far parts go. */
struct spread {
    double amount;
    const bool *movable;           /* by part; NULL for all */
    const struct part_move *moves; /* of two moves of one part, the later counts */
    size_t move_count;
};

struct pose pose_exploded(struct task *task, const struct explosion *explosion,
                          const struct spread *spread);

/* Nothing has moved, and there is room for the trails of so many motions. */
struct pose pose_create(struct task *task, uint32_t part_count, uint32_t motion_count);
/* Of a part at an offset, whose seat is at another. It adds none if they are equal. */
void pose_add_trail(struct pose *pose, uint32_t part, const struct part_motion *motion,
                    struct point offset, struct point seat_offset);

#endif
