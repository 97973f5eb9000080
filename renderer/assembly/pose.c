#include "renderer/assembly/pose.h"

/* Sets a part's offset to the sum of the shifts from it down to the base. */
static void resolve(struct task *task, const struct part_motion *motions, uint32_t part,
                    struct point *offsets, bool *known) {
    if (known[part])
        return;
    known[part] = true;
    offsets[part] = motions[part].shift;
    task_spend(task, 4);
    if (motions[part].parent == NO_INDEX)
        return;
    resolve(task, motions, motions[part].parent, offsets, known);
    offsets[part] = point_add(offsets[part], offsets[motions[part].parent]);
}

/* `known` marks the offsets that are already set. Frees it and the motions. */
static struct pose complete(struct task *task, struct part_motion *motions, uint32_t count,
                            struct point *offsets, bool *known) {
    struct pose pose = {offsets, task_alloc(task, count, sizeof *pose.trails), 0};
    for (uint32_t part = 0; part < count; part++)
        resolve(task, motions, part, offsets, known);
    for (uint32_t part = 0; part < count; part++) {
        const struct part_motion *motion = &motions[part];
        struct point parent = motion->trail_parent == NO_INDEX ? (struct point){0, 0, 0}
                                                               : offsets[motion->trail_parent];
        if (point_distance(offsets[part], parent) == 0)
            continue;
        /* Once the part is clear of its parent, the trail need not run on past that. */
        if (point_dot(point_sub(offsets[part], parent), motion->overhang) >
            point_dot(motion->overhang, motion->overhang))
            parent = point_add(parent, motion->overhang);
        pose.trails[pose.trail_count++] = (struct trail){
            part, point_add(motion->anchor, offsets[part]), point_add(motion->anchor, parent)};
    }
    pool_free(motions);
    pool_free(known);
    return pose;
}

struct pose pose_exploded(struct task *task, const struct explode_plan *plan, double amount,
                          const struct part_move *moves, size_t move_count) {
    struct part_motion *motions = task_alloc(task, plan->part_count, sizeof *motions);
    struct point *offsets = task_alloc(task, plan->part_count, sizeof *offsets);
    bool *known = task_zeroed(task, plan->part_count, sizeof *known);
    for (uint32_t part = 0; part < plan->part_count; part++) {
        motions[part] = plan->parts[part].exploded;
        motions[part].shift = point_scale(motions[part].shift, amount);
        if (move_count) /* the parts along a bolt may no longer be in line */
            motions[part].trail_parent = motions[part].parent;
        for (size_t i = 0; i < move_count; i++, task_spend(task, 1))
            if (moves[i].parts[part]) {
                offsets[part] = moves[i].offset;
                known[part] = true;
            }
    }
    return complete(task, motions, plan->part_count, offsets, known);
}

struct pose pose_step(struct task *task, const struct explode_plan *plan, const bool *added) {
    struct part_motion *motions = task_alloc(task, plan->part_count, sizeof *motions);
    for (uint32_t part = 0; part < plan->part_count; part++) {
        struct part_motion motion = plan->parts[part].backed_off;
        /* A job's step may add one piece of a sub-assembly that the plan fits whole. */
        if (point_length(motion.shift) == 0 && motion.parent != NO_INDEX && !added[motion.parent])
            motion = plan->parts[part].exploded;
        motions[part] = added[part]
                            ? motion
                            : (struct part_motion){.parent = NO_INDEX, .trail_parent = NO_INDEX};
    }
    return complete(task, motions, plan->part_count,
                    task_alloc(task, plan->part_count, sizeof(struct point)),
                    task_zeroed(task, plan->part_count, sizeof(bool)));
}
