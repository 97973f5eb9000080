/* Part of a task, run on a thread of its own while the task goes on. */
#ifndef INKPOT_BASE_SUBTASK_H
#define INKPOT_BASE_SUBTASK_H

#include "renderer/base/task.h"

struct subtask;

/*
 * `body` gets a task of its own. It may read whatever `task` has allocated so far, which stays
 * until it ends, but nothing on a stack that a failure of `task` would unwind. Without `threaded`,
 * or if no thread can be had, it runs within subtask_finish.
 */
struct subtask *subtask_start(struct task *task, bool threaded,
                              void (*body)(struct task *task, void *context), void *context);

/* Waits for it. Its memory passes to the task, and so does its failure. */
void subtask_finish(struct task *task, struct subtask *subtask);

/* Runs `body` on `count` threads, this one among them. They may read this thread's stack. */
void subtask_run_together(struct task *task, uint32_t count,
                          void (*body)(struct task *task, void *context), void *context);

#endif
