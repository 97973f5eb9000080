/* How one part leaves its seat. */
#ifndef INKPOT_ASSEMBLY_MOTION_H
#define INKPOT_ASSEMBLY_MOTION_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"

struct part_motion {
    uint32_t seat;       /* the part that carries it, or NO_INDEX */
    uint32_t trail_seat; /* the farthest part on its axis that it fits, as a bolt's bottom plate */
    struct point shift;  /* from its seat; zero if it moves only with that */
    struct point anchor; /* where its trail meets it, before it moves */
    struct point
        overhang; /* from there to the far side of the trail's seat, if it sticks out past that */
};

#endif
