/* Loops on a task's spare cores. The result must not depend on which thread takes which number. */
#ifndef INKPOT_BASE_PARALLEL_H
#define INKPOT_BASE_PARALLEL_H

#include "renderer/base/task.h"

/*
 * Calls `body` for each number below `count`, handing them out in order, and returns once all have
 * ended. Each thread has a task of its own, whose memory and failure pass to `task`. It must not
 * free or resize what another task allocated.
 */
void parallel_for(struct task *task, uint32_t count,
                  void (*body)(struct task *task, void *context, uint32_t number), void *context);

/* The same, but on this thread alone unless the work is `large` enough to pay for another. */
void parallel_for_if(struct task *task, bool large, uint32_t count,
                     void (*body)(struct task *task, void *context, uint32_t number),
                     void *context);

/* The same for light work on each of many numbers, which `body` takes a run at a time. */
void parallel_for_runs(struct task *task, uint32_t count,
                       void (*body)(struct task *task, void *context, uint32_t first, uint32_t end),
                       void *context);

/* How many threads a loop would have, for work that is best cut into just so many pieces. */
static inline uint32_t parallel_width(const struct task *task) {
    return 1 + task->spare_cores;
}

#endif
