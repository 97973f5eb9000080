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

static struct subtask *create(struct task *task, void (*body)(struct task *task, void *context),
                              void *context) {
    struct subtask *subtask = task_guard(task, sizeof *subtask, wait_and_free);
    subtask->task.limits = task->limits;
    subtask->task.spare_cores = task->spare_cores;
    subtask->task.error = &subtask->error;
    pool_init(&subtask->task.pool);
    subtask->share = memory_current_share();
    subtask->body = body;
    subtask->context = context;
    return subtask;
}

struct subtask *subtask_start(struct task *task, bool threaded,
                              void (*body)(struct task *task, void *context), void *context) {
    struct subtask *subtask = create(task, body, context);
    subtask->running = threaded && start_elsewhere(subtask);
    return subtask;
}

static void complete(struct subtask *subtask) {
    if (subtask->running)
        pthread_join(subtask->thread, NULL);
    else
        run(subtask);
    subtask->running = false;
}

static void hand_over(struct task *task, struct subtask *subtask) {
    if (!subtask->succeeded) {
        *task->error = subtask->error;
        task_fail(task);
    }
    pool_adopt_all(&task->pool, &subtask->task.pool);
    pool_free(subtask);
}

void subtask_finish(struct task *task, struct subtask *subtask) {
    complete(subtask);
    hand_over(task, subtask);
}

/* Nothing can fail from the first thread's start to the last one's end, so no stack unwinds. */
void subtask_run_together(struct task *task, uint32_t count,
                          void (*body)(struct task *task, void *context), void *context) {
    struct subtask **all = task_alloc(task, count, sizeof *all);
    for (uint32_t i = 0; i < count; i++)
        all[i] = create(task, body, context);
    for (uint32_t i = 1; i < count; i++)
        all[i]->running = start_elsewhere(all[i]);
    for (uint32_t i = 0; i < count; i++)
        complete(all[i]);
    for (uint32_t i = 0; i < count; i++)
        hand_over(task, all[i]);
    pool_free(all);
}
