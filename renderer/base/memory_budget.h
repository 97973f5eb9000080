/*
 * Keeps this process and its import processes within --max-memory. It goes by their resident size,
 * since much of that is the driver's or a library's, and adds what jobs are about to fill.
 *
 * When memory is short the cache and idle threads give up theirs first. Then the largest job but
 * the oldest is stopped, and starts again once it is the oldest itself. So the oldest always gets
 * on, and there is no deadlock. A job that is short of memory while alone is refused: with
 * ERROR_QUEUE_FULL if other requests' bodies are the cause. Thread-safe.
 */
#ifndef INKPOT_BASE_MEMORY_BUDGET_H
#define INKPOT_BASE_MEMORY_BUDGET_H

#include <sys/queue.h>
#include <sys/types.h>

#include "renderer/base/cache.h"
#include "renderer/base/limits.h"

struct memory_budget {
    size_t max_bytes; /* 0 for none */
    bool strict;      /* without it, a job that is alone may take any amount */
    struct cache *cache;
};

/* Call while no job runs. */
void memory_budget_set(struct memory_budget given);

struct memory_stats {
    size_t max_bytes, used_bytes;
    uint64_t restarts;
};

struct memory_stats memory_stats(void);
/* Of this process, if `process` is 0. */
size_t memory_resident_bytes(pid_t process);

/* ---- jobs ---- */

struct memory_job {
    bool (*attempt)(void *context); /* false with the error set; it may be called a second time */
    void *context;
    const struct limits *limits;
    struct error *error;
    size_t body_bytes; /* its own part of memory_set_buffered */
};

/* Within another job, it is part of that one. */
bool memory_run(struct memory_job job);

/* These concern the calling thread's job, and succeed if it has none. */

/* False if the job must stop. `bytes` are about to be filled. It may wait for others to stop. */
bool memory_check(size_t bytes, struct error *error);
/* Counts `bytes` as in use until the next call, for a library that will take them unchecked. */
bool memory_set_aside(size_t bytes, struct error *error);
/* Refuses a job that needs at least `bytes`, if even an idle process has not that many. */
bool memory_could_hold(size_t bytes, struct error *error);
bool memory_job_is_stopped(void);
/* Whether it should keep its input. */
bool memory_job_may_restart(void);

/* For a thread that does part of another's job. */
struct memory_share *memory_current_share(void);
void memory_adopt_share(struct memory_share *share);

/* ---- what no job allocates ---- */

/* Request bodies and replies. */
void memory_set_buffered(size_t bytes);
/* Whether they may grow by `bytes`. It waits for no job. */
bool memory_may_buffer(size_t bytes);

/* A thread that keeps memory from one job to the next. It is listed while it is idle. */
struct memory_holder {
    void (*wake)(void *context); /* must make it give that memory up, and leave the list */
    void *context;
    LIST_ENTRY(memory_holder) link;
};

void memory_add_holder(struct memory_holder *holder);
void memory_remove_holder(struct memory_holder *holder);

struct watched_process {
    pid_t id;
    struct memory_share *share; /* optional: the job that it works for, and is paused with */
    LIST_ENTRY(watched_process) link;
};

void memory_watch(struct watched_process *process);
void memory_unwatch(struct watched_process *process);

/* False once the job should stop, for its deadline or for memory. Long loops call it every
 * millisecond or so. */
static inline bool limits_check_time(const struct limits *limits, struct error *error) {
    return limits_check_deadline(limits, error) && memory_check(0, error);
}

#endif
