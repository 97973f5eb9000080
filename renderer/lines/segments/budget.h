#ifndef INKPOT_LINES_SEGMENTS_BUDGET_H
#define INKPOT_LINES_SEGMENTS_BUDGET_H

#include "renderer/base/task.h"

/* Bounds a frame's memory, which a few long lines in a large picture could otherwise exhaust. */
static inline void lines_check_budget(struct task *task, size_t pieces) {
    task_spend(task, 10);
    if (pieces <= task->limits->max_triangles + 1000000)
        return;
    error_set(task->error, ERROR_TOO_LARGE,
              "The picture has more pieces of line than --max-triangles allows for; ask for a "
              "smaller one, a larger crease_angle or fewer kinds of line.");
    task_fail(task);
}

#endif
