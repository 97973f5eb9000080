/* Threads that serve one queue, each with a renderer of its own if the crew draws. */
#ifndef INKPOT_SERVER_WORK_CREW_H
#define INKPOT_SERVER_WORK_CREW_H

#include "renderer/renderer.h"
#include "server/work/queue.h"

struct crew_options {
    const char *name; /* of the threads */
    size_t threads;
    size_t backlog;        /* items that may wait while every thread is busy */
    struct engine *engine; /* NULL for threads that never draw */
    bool warm;             /* compile every preset's shaders before taking work */
    void (*run)(struct queue_item *item, struct renderer *renderer);
};

enum crew_state { CREW_STARTING, CREW_READY, CREW_FAILED };

struct crew;

/* Returns at once; the queue's descriptor is raised whenever the state may have changed. */
struct crew *crew_create(const struct crew_options *options, struct error *error);
struct queue *crew_queue(const struct crew *crew);
/* Sets `error` with CREW_FAILED. */
enum crew_state crew_state(struct crew *crew, struct error *error);
/* Waits for the threads to empty the queue and end. What they finished can still be collected. */
void crew_stop(struct crew *crew);
void crew_destroy(struct crew *crew);

#endif
