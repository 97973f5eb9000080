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

/*
 * For a process that is about to lose the right to start threads. It starts up to `count` now, and
 * from then on subtasks run on those that are idle. Each calls `enter` first, one at a time, and
 * ends if that is false. Returns how many are left. Call it once, while there is no other thread.
 */
uint32_t subtask_reserve_threads(uint32_t count, bool (*enter)(void *context), void *context);

enum { MAX_RESERVED_THREADS = 63, RESERVED_STACK_BYTES = 4 << 20 };

#endif
