#include "renderer/base/subtask.h"

#include <pthread.h>
#include <sched.h>

#include "renderer/base/memory_budget.h"

struct subtask {
    struct task task;
    struct error error;
    void (*body)(struct task *task, void *context);
    void *context;
    struct memory_share *share;
    cpu_set_t cores; /* that its parent may use */
    pthread_t thread;
    bool running, succeeded;
};

static void *run(void *memory) {
    struct subtask *subtask = memory;
    memory_adopt_share(subtask->share);
    subtask->succeeded = task_attempt(&subtask->task, subtask->body, subtask->context);
    return NULL;
}

/* Once started, it may move, and so may the subtasks that it starts in turn. */
static void *run_on_any_core(void *memory) {
    struct subtask *subtask = memory;
    if (CPU_COUNT(&subtask->cores) > 1)
        sched_setaffinity(0, sizeof subtask->cores, &subtask->cores);
    return run(subtask);
}

static void wait_and_free(void *memory) {
    struct subtask *subtask = memory;
    if (subtask->running)
        pthread_join(subtask->thread, NULL);
    pool_finish(&subtask->task.pool);
}

/* Left to itself, Linux often puts the new thread on this core while another is idle. */
static bool start_elsewhere(struct subtask *subtask) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    cpu_set_t others;
    int here = sched_getcpu();
    if (here >= 0 && sched_getaffinity(0, sizeof others, &others) == 0 && CPU_COUNT(&others) > 1) {
        subtask->cores = others;
        CPU_CLR(here, &others);
        pthread_attr_setaffinity_np(&attributes, sizeof others, &others);
    }
    bool started = pthread_create(&subtask->thread, &attributes, run_on_any_core, subtask) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

struct subtask *subtask_start(struct task *task, bool threaded,
                              void (*body)(struct task *task, void *context), void *context) {
    struct subtask *subtask = task_guard(task, sizeof *subtask, wait_and_free);
    subtask->task.limits = task->limits;
    subtask->task.spare_core = task->spare_core;
    subtask->task.error = &subtask->error;
    pool_init(&subtask->task.pool);
    subtask->share = memory_current_share();
    subtask->body = body;
    subtask->context = context;
    subtask->running = threaded && start_elsewhere(subtask);
    return subtask;
}

void subtask_finish(struct task *task, struct subtask *subtask) {
    if (subtask->running)
        pthread_join(subtask->thread, NULL);
    else
        run(subtask);
    subtask->running = false;
    if (!subtask->succeeded) {
        *task->error = subtask->error;
        task_fail(task);
    }
    pool_adopt_all(&task->pool, &subtask->task.pool);
    pool_free(subtask);
}

void subtask_run_both(struct task *task, void (*body)(struct task *task, void *context),
                      void *first, void *second) {
    struct subtask *other = subtask_start(task, task->spare_core, body, second);
    body(task, first);
    subtask_finish(task, other);
}

struct range {
    range_body *body;
    void *context;
    uint32_t first, end;
};

static void run_range(struct task *task, void *context) {
    const struct range *range = context;
    range->body(task, range->context, range->first, range->end);
}

void subtask_run_range(struct task *task, range_body *body, const void *context, size_t size,
                       uint32_t count) {
    enum { FEWEST_TO_SHARE = 16384 };
    void *copy = task_copy(task, context, 1, size);
    struct range *halves = task_alloc(task, 2, sizeof *halves);
    halves[0] = (struct range){body, copy, 0, count / 2};
    halves[1] = (struct range){body, copy, count / 2, count};
    if (task->spare_core && count >= FEWEST_TO_SHARE)
        subtask_run_both(task, run_range, &halves[0], &halves[1]);
    else
        body(task, copy, 0, count);
    pool_free(halves);
    pool_free(copy);
}
