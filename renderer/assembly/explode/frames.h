/*
 * A plan as the frames of figure.steps, each of which keeps the parts of the last. A sub-assembly
 * is built where it waits to go in.
 */
#ifndef INKPOT_ASSEMBLY_EXPLODE_FRAMES_H
#define INKPOT_ASSEMBLY_EXPLODE_FRAMES_H

#include "renderer/assembly/explode/pose.h"

struct step_frames {
    uint32_t count, wanted; /* the second, were there no limit */
    uint32_t part_count;
    uint32_t *frame_of_step;
    uint32_t *frame_of_part; /* that first shows it, or NO_INDEX */
};

/* Past `most`, neighbouring steps share a frame. */
struct step_frames step_frames_create(struct task *task, const struct assembly_plan *plan,
                                      uint32_t part_count, uint32_t most);

/* Marks in `added` the parts that the frame brings. */
struct pose step_frames_pose(struct task *task, const struct assembly_plan *plan,
                             const struct step_frames *frames, uint32_t frame,
                             const struct spread *spread, bool *added);

#endif
