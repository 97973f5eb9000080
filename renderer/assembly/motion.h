/* How one part moves relative to its parent, the part that it is fitted to. */
#ifndef INKPOT_ASSEMBLY_MOTION_H
#define INKPOT_ASSEMBLY_MOTION_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"

struct part_motion {
    uint32_t parent;       /* its motion is added to this one; or NO_INDEX */
    uint32_t trail_parent; /* where its trail ends, such as the last plate that a bolt passes */
    struct point shift;    /* from its parent; zero if it moves only with that */
    struct point anchor;   /* where its trail meets it, before it moves */
    struct point
        overhang; /* from the anchor to the far side of trail_parent, if it sticks out past that */
};

#endif
