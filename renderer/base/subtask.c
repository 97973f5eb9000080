#include "renderer/base/subtask.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>

#include "renderer/base/memory_budget.h"

struct subtask {
    struct task task;
    struct error error;
    void (*body)(struct task *task, void *context);
    void *context;
    struct memory_share *share;
    cpu_set_t cores; /* that its parent may use */
    pthread_t thread;
    sem_t ended; /* in place of `thread`, on a reserved one */
    bool running, succeeded;
};

struct reserved_thread {
    atomic_bool is_idle;
    sem_t given;
    struct subtask *subtask;
};

static struct {
    bool is_in_use;
    uint32_t count;
    struct reserved_thread threads[MAX_RESERVED_THREADS];
    bool (*enter)(void *context);
    void *context;
    sem_t entered;
} reserve;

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

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0)
        continue;
}

static void *serve_subtasks(void *memory) {
    struct reserved_thread *thread = memory;
    bool entered = reserve.enter(reserve.context);
    thread->is_idle = entered;
    sem_post(&reserve.entered);
    if (!entered)
        return NULL;
    for (;;) {
        wait_for(&thread->given);
        struct subtask *subtask = thread->subtask;
        run(subtask);
        thread->is_idle = true;
        sem_post(&subtask->ended);
    }
}

uint32_t subtask_reserve_threads(uint32_t count, bool (*enter)(void *context), void *context) {
    reserve.is_in_use = true;
    reserve.enter = enter;
    reserve.context = context;
    pthread_attr_t attributes;
    if (sem_init(&reserve.entered, 0, 0) != 0 || pthread_attr_init(&attributes) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, RESERVED_STACK_BYTES);
    for (; reserve.count < count && reserve.count < MAX_RESERVED_THREADS; reserve.count++) {
        struct reserved_thread *thread = &reserve.threads[reserve.count];
        pthread_t id;
        if (sem_init(&thread->given, 0, 0) != 0 ||
            pthread_create(&id, &attributes, serve_subtasks, thread) != 0)
            break;
        wait_for(&reserve.entered);
        if (!thread->is_idle) {
            pthread_join(id, NULL);
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    return reserve.count;
}

static bool start_in_reserve(struct subtask *subtask) {
    for (struct reserved_thread *thread = reserve.threads; thread < reserve.threads + reserve.count;
         thread++) {
        if (atomic_exchange(&thread->is_idle, false)) {
            sem_init(&subtask->ended, 0, 0);
            thread->subtask = subtask;
            sem_post(&thread->given);
            return true;
        }
    }
    return false;
}

static void join(struct subtask *subtask) {
    if (reserve.is_in_use)
        wait_for(&subtask->ended);
    else
        pthread_join(subtask->thread, NULL);
}

static void wait_and_free(void *memory) {
    struct subtask *subtask = memory;
    if (subtask->running)
        join(subtask);
    pool_finish(&subtask->task.pool);
}

/* Left to itself, Linux often puts the new thread on this core while another is idle. */
static bool start_elsewhere(struct subtask *subtask) {
    if (reserve.is_in_use)
        return start_in_reserve(subtask);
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
        join(subtask);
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
