/* Finds the parts that repeat an earlier one, whether or not the file says so. */
#ifndef INKPOT_PREPARE_INSTANCES_COPIES_H
#define INKPOT_PREPARE_INSTANCES_COPIES_H

#include "renderer/prepare/instances/scene_parts.h"

struct copy {
    uint32_t original;    /* the part itself, if it repeats none */
    struct affine motion; /* rigid, in scene coordinates: from the original */
};

/* By part. Only those marked `alone` are compared. */
struct copy *find_copies(struct task *task, const struct scene_parts *all, const bool *alone);

#endif
