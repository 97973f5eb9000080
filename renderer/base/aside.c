#include "renderer/base/aside.h"

#include <pthread.h>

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

struct aside *aside_start(struct task *task, bool threaded,
                          void (*body)(struct task *task, void *context), void *context) {
    struct aside *aside = task_guard(task, sizeof *aside, wait_and_free);
    aside->task.limits = task->limits;
    aside->task.error = &aside->error;
    pool_init(&aside->task.pool);
    aside->body = body;
    aside->context = context;
    aside->running = threaded && pthread_create(&aside->thread, NULL, run, aside) == 0;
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
