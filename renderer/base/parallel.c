#include "renderer/base/parallel.h"

#include <stdatomic.h>

#include "renderer/base/subtask.h"

/* Starting a thread costs about as much as light work on this many numbers. */
enum { RUN_LENGTH = 8192 };

struct loop {
    void (*body)(struct task *task, void *context, uint32_t number);
    void *context;
    uint32_t count, spare_cores_each;
    atomic_uint_fast64_t next;
};

/* Relaxed, since an ordering between the calls would hide their races from ThreadSanitizer. */
static uint64_t next_number(struct loop *loop) {
    return atomic_fetch_add_explicit(&loop->next, 1, memory_order_relaxed);
}

static void take_numbers(struct task *task, void *context) {
    struct loop *loop = context;
    task->spare_cores = loop->spare_cores_each;
    for (uint64_t number; (number = next_number(loop)) < loop->count;)
        loop->body(task, loop->context, (uint32_t)number);
}

void parallel_for(struct task *task, uint32_t count,
                  void (*body)(struct task *task, void *context, uint32_t number), void *context) {
    parallel_for_if(task, true, count, body, context);
}

void parallel_for_if(struct task *task, bool large, uint32_t count,
                     void (*body)(struct task *task, void *context, uint32_t number),
                     void *context) {
    uint32_t width = !large ? 1 : count < parallel_width(task) ? count : parallel_width(task);
    for (uint32_t number = 0; width == 1 && number < count; number++)
        body(task, context, number);
    if (width <= 1)
        return;
    /* One long call may be left when the rest have ended, so each may start threads in turn. */
    struct loop loop = {body, context, count, (task->spare_cores + width - 1) / width, 0};
    subtask_run_together(task, width, take_numbers, &loop);
}

struct runs {
    void (*body)(struct task *task, void *context, uint32_t first, uint32_t end);
    void *context;
    uint64_t count, run_count;
};

static void take_run(struct task *task, void *context, uint32_t number) {
    const struct runs *runs = context;
    runs->body(task, runs->context, runs->count * number / runs->run_count,
               runs->count * (number + 1) / runs->run_count);
}

void parallel_for_runs(struct task *task, uint32_t count,
                       void (*body)(struct task *task, void *context, uint32_t first, uint32_t end),
                       void *context) {
    struct runs runs = {body, context, count, count < RUN_LENGTH ? 1 : count / RUN_LENGTH};
    parallel_for(task, runs.run_count, take_run, &runs);
}
