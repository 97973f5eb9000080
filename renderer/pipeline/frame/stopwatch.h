/* Charges the time that passes to one stage after another. */
#ifndef INKPOT_PIPELINE_FRAME_STOPWATCH_H
#define INKPOT_PIPELINE_FRAME_STOPWATCH_H

#include "renderer/renderer.h"

struct stopwatch {
    double *seconds; /* by stage */
    enum stage stage;
    double since;
};

static inline void stopwatch_switch(struct stopwatch *stopwatch, enum stage stage) {
    double now = clock_seconds();
    stopwatch->seconds[stopwatch->stage] += now - stopwatch->since;
    *stopwatch = (struct stopwatch){stopwatch->seconds, stage, now};
}

#endif
