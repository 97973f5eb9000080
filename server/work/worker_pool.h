/* Threads that serve one queue, each with a renderer of its own if the pool draws. */
#ifndef INKPOT_SERVER_WORK_WORKER_POOL_H
#define INKPOT_SERVER_WORK_WORKER_POOL_H

#include "renderer/renderer.h"
#include "server/work/queue.h"

struct worker_pool_options {
    const char *name; /* of the threads */
    size_t threads;
    size_t backlog;        /* items that may wait while every thread is busy */
    struct engine *engine; /* NULL for threads that never draw */
    bool warm;             /* compile every preset's shaders before taking work */
    void (*run)(struct queue_item *item, struct renderer *renderer);
};

enum worker_pool_state { POOL_STARTING, POOL_READY, POOL_FAILED };

struct worker_pool;

/* Returns at once; the queue's descriptor is raised whenever the state may have changed. */
struct worker_pool *worker_pool_create(const struct worker_pool_options *options,
                                       struct error *error);
struct queue *worker_pool_queue(const struct worker_pool *pool);
/* Sets `error` with POOL_FAILED. */
enum worker_pool_state worker_pool_state(struct worker_pool *pool, struct error *error);
/* Waits for the threads to empty the queue and end. What they finished can still be collected. */
void worker_pool_stop(struct worker_pool *pool);
void worker_pool_destroy(struct worker_pool *pool);

#endif
