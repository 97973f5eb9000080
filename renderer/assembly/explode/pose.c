#include "renderer/assembly/explode/pose.h"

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

struct pose pose_create(struct task *task, uint32_t part_count, uint32_t motion_count) {
    return (struct pose){task_zeroed(task, part_count, sizeof(struct point)),
                         task_alloc(task, motion_count, MAX_LEGS * sizeof(struct trail)), 0};
}

void pose_add_trail(struct pose *pose, uint32_t part, const struct part_motion *motion,
                    struct point offset, struct point seat_offset) {
    struct point moved = point_sub(offset, seat_offset),
                 depth = point_sub(motion->seat, motion->tip);
    if (point_length(moved) <= 1e-9 * point_length(offset))
        return;
    struct point from = point_add(motion->tip, offset), home = point_add(motion->tip, seat_offset);
    if (point_length(motion->bend) > 0) {
        pose->trails[pose->trail_count++] =
            (struct trail){part, from, point_add(home, motion->bend)};
        from = point_add(home, moved = motion->bend);
    }
    /* Once the part is clear of its seat, the trail need not run on past that. */
    bool is_clear = point_dot(moved, depth) > point_dot(depth, depth);
    pose->trails[pose->trail_count++] =
        (struct trail){part, from, is_clear ? point_add(home, depth) : home};
}

struct pose pose_exploded(struct task *task, const struct explosion *explosion,
                          const struct spread *spread) {
    uint32_t count = explosion->part_count;
    struct part_motion *motions = task_copy(task, explosion->parts, count, sizeof *motions);
    struct pose pose = pose_create(task, count, count);
    bool *known = task_zeroed(task, count, sizeof *known);
    for (uint32_t part = 0; part < count; part++) {
        struct part_motion *motion = &motions[part];
        motion->shift = point_scale(motion->shift, spread->amount);
        motion->bend = point_scale(motion->bend, spread->amount);
        if (spread->move_count) /* the parts along a bolt may no longer be in line */
            motion->seat_part = motion->parent;
        for (size_t i = 0; i < spread->move_count; i++, task_spend(task, 1))
            if (spread->moves[i].parts[part]) {
                pose.offsets[part] = spread->moves[i].offset;
                motion->bend = (struct point){0, 0, 0};
                known[part] = true;
            }
    }
    for (uint32_t part = 0; part < count; part++)
        resolve(task, motions, part, pose.offsets, known);
    for (uint32_t part = 0; part < count; part++) {
        uint32_t seat = motions[part].seat_part;
        pose_add_trail(&pose, part, &motions[part], pose.offsets[part],
                       seat == NO_INDEX ? (struct point){0, 0, 0} : pose.offsets[seat]);
    }
    pool_free(motions);
    pool_free(known);
    return pose;
}
