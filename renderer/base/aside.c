#include "renderer/base/aside.h"

#include <pthread.h>
#include <sched.h>

struct aside {
    struct task task;
    struct error error;
    void (*body)(struct task *task, void *context);
    void *context;
    pthread_t thread;
    bool running, succeeded;
};

static void *run(void *memory) {
    struct aside *aside = memory;
    aside->succeeded = task_attempt(&aside->task, aside->body, aside->context);
    return NULL;
}

static void wait_and_free(void *memory) {
    struct aside *aside = memory;
    if (aside->running)
        pthread_join(aside->thread, NULL);
    pool_finish(&aside->task.pool);
}

/* Left to itself, Linux often puts the new thread on this core while another is idle. */
static bool start_elsewhere(struct aside *aside) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    cpu_set_t others;
    int here = sched_getcpu();
    if (here >= 0 && sched_getaffinity(0, sizeof others, &others) == 0 && CPU_COUNT(&others) > 1) {
        CPU_CLR(here, &others);
        pthread_attr_setaffinity_np(&attributes, sizeof others, &others);
    }
    bool started = pthread_create(&aside->thread, &attributes, run, aside) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

struct aside *aside_start(struct task *task, bool threaded,
                          void (*body)(struct task *task, void *context), void *context) {
    struct aside *aside = task_guard(task, sizeof *aside, wait_and_free);
    aside->task.limits = task->limits;
    aside->task.error = &aside->error;
    pool_init(&aside->task.pool);
    aside->body = body;
    aside->context = context;
    aside->running = threaded && start_elsewhere(aside);
    return aside;
}

void aside_finish(struct task *task, struct aside *aside) {
    if (aside->running)
        pthread_join(aside->thread, NULL);
    else
        run(aside);
    aside->running = false;
    if (!aside->succeeded) {
        *task->error = aside->error;
        task_fail(task);
    }
    pool_adopt_all(&task->pool, &aside->task.pool);
    pool_free(aside);
}
