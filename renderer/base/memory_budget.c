#include "renderer/base/memory_budget.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Only a large block triggers a measurement. The margin covers the small ones in between. */
enum { LARGE_BLOCK = 1 << 20, LEAST_MARGIN = 24 << 20 };
static const double CHECK_SECONDS = 0.002;

struct memory_share {
    struct memory_job job;
    size_t promised; /* allocated since `promised_at`, and perhaps not yet resident */
    double promised_at;
    size_t set_aside;
    size_t largest; /* block or import process, as a guide to the job's size */
    bool parked;    /* it holds nothing, and waits to be the oldest */
    atomic_bool stopped;
    struct error reason; /* set before `stopped` */
    TAILQ_ENTRY(memory_share) link;
};

static struct memory_budget budget;
static size_t idle_bytes;
static atomic_size_t buffered;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards the next six, and the shares */
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static TAILQ_HEAD(, memory_share) shares = TAILQ_HEAD_INITIALIZER(shares); /* oldest first */
static LIST_HEAD(, watched_process) processes;
static LIST_HEAD(, memory_holder) holders;
static size_t waiting_threads;
static uint64_t restarts;

static _Thread_local struct memory_share *current;
static _Thread_local double next_check;

/* ---- measuring ---- */

size_t memory_resident_bytes(pid_t process) {
    char path[40] = "/proc/self/statm", line[128] = "",
         *resident; /* "SIZE RESIDENT ...", in pages */
    if (process)
        snprintf(path, sizeof path, "/proc/%d/statm", (int)process);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    bool has_line = read(file, line, sizeof line - 1) > 0;
    close(file);
    strtoull(line, &resident, 10);
    return has_line ? strtoull(resident, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

static void note_size(struct memory_share *share, size_t bytes) {
    if (share && bytes > share->largest)
        share->largest = bytes;
}

static size_t measure(void) {
    size_t bytes = memory_resident_bytes(0);
    for (struct watched_process *process = LIST_FIRST(&processes); process;
         process = LIST_NEXT(process, link)) {
        size_t own = memory_resident_bytes(process->id);
        note_size(process->share, own);
        bytes += own;
    }
    for (struct memory_share *share = TAILQ_FIRST(&shares); share;
         share = TAILQ_NEXT(share, link)) {
        bytes += share->promised + share->set_aside;
    }
    return bytes;
}

/* Kept free for what is filled between two measurements. */
static size_t margin(void) {
    return LEAST_MARGIN + budget.max_bytes / 24;
}

/* By how much `bytes` more would exceed the budget, after trimming the heap and the cache. */
static size_t excess_with(size_t bytes) {
    size_t wanted = measure() + bytes;
    if (wanted <= budget.max_bytes)
        return 0;
    do {
        malloc_trim(0);
        wanted = measure() + bytes;
    } while (wanted > budget.max_bytes && budget.cache &&
             cache_shed(budget.cache, wanted - budget.max_bytes));
    return wanted > budget.max_bytes ? wanted - budget.max_bytes : 0;
}

void memory_budget_set(struct memory_budget given) {
    budget = given;
    idle_bytes = memory_resident_bytes(0);
}

struct memory_stats memory_stats(void) {
    pthread_mutex_lock(&lock);
    struct memory_stats stats = {budget.max_bytes, measure(), restarts};
    pthread_mutex_unlock(&lock);
    return stats;
}

/* ---- a shortage ---- */

static bool too_large(struct error *error) {
    return error_set(error, ERROR_TOO_LARGE,
                     "The job needs more memory than the %zu MiB that the whole program may use; "
                     "ask for fewer triangles or pixels, or raise --max-memory.",
                     budget.max_bytes >> 20);
}

/* The bytes of other requests' bodies and replies; 0 if they are too few to cause a shortage. */
static size_t buffered_for_others(const struct memory_share *share) {
    size_t all = buffered, own = share->job.body_bytes;
    return all > own + LEAST_MARGIN / 2 ? all - own : 0;
}

static void refuse(struct memory_share *share, size_t excess) {
    if (buffered_for_others(share) > excess)
        error_set(&share->reason, ERROR_QUEUE_FULL,
                  "Other uploads and replies hold the memory that this job needs; try again "
                  "shortly, or raise --max-memory.");
    else
        too_large(&share->reason);
    share->stopped = true;
}

static bool is_alone(const struct memory_share *own) {
    for (struct memory_share *share = TAILQ_FIRST(&shares); share;
         share = TAILQ_NEXT(share, link)) {
        if (share != own && !share->parked)
            return false;
    }
    return true;
}

/* One at a time, as one may be enough. */
static void stop_largest_but_oldest(void) {
    struct memory_share *largest = NULL;
    for (struct memory_share *share = TAILQ_FIRST(&shares); share;
         share = TAILQ_NEXT(share, link)) {
        if (share->stopped)
            return;
        if (share != TAILQ_FIRST(&shares) && !share->parked &&
            (!largest || share->largest >= largest->largest))
            largest = share;
    }
    if (!largest)
        return;
    error_no_memory(&largest->reason);
    largest->stopped = true;
    pthread_cond_broadcast(&changed);
}

/* False if there is none. */
static bool wake_holders(void) {
    for (struct memory_holder *holder = LIST_FIRST(&holders); holder;
         holder = LIST_NEXT(holder, link))
        holder->wake(holder->context);
    return !LIST_EMPTY(&holders);
}

static void make_room(struct memory_share *share, size_t excess) {
    if (wake_holders())
        return;
    if (is_alone(share))
        refuse(share, excess);
    else
        stop_largest_but_oldest();
}

static void signal_decoders(int signal) {
    for (struct watched_process *process = LIST_FIRST(&processes); process;
         process = LIST_NEXT(process, link)) {
        if (process->share)
            kill(process->id, signal);
    }
}

/* Import processes make no checks of their own, so they are paused for as long as a job waits. */
static bool wait_for_room(struct memory_share *share, struct error *error) {
    bool in_time = true, waited = false;
    for (size_t excess; in_time && !share->stopped && (budget.strict || !is_alone(share)) &&
                        (excess = excess_with(margin()));) {
        make_room(share, excess);
        if (share->stopped)
            break;
        waiting_threads += !waited;
        waited = true;
        signal_decoders(SIGSTOP);
        wait_briefly(&changed, &lock);
        in_time = limits_check_deadline(share->job.limits, error);
    }
    if (waited && --waiting_threads == 0)
        signal_decoders(SIGCONT);
    if (share->stopped) {
        share->promised = share->set_aside = 0;
        *error = share->reason;
    }
    return in_time && !share->stopped;
}

/* ---- jobs ---- */

bool memory_could_hold(size_t bytes, struct error *error) {
    return !budget.strict || idle_bytes + bytes + margin() <= budget.max_bytes || too_large(error);
}

bool memory_check(size_t bytes, struct error *error) {
    struct memory_share *share = current;
    if (!share)
        return true;
    if (bytes < LARGE_BLOCK && !share->stopped && (bytes || clock_seconds() < next_check))
        return true;
    if (!memory_could_hold(bytes, error))
        return false;
    pthread_mutex_lock(&lock);
    /*
     * Recent blocks are summed, as they may not be resident yet. Older ones show in the
     * measurement.
     */
    bool is_recent = clock_seconds() < share->promised_at + CHECK_SECONDS;
    share->promised = (is_recent ? share->promised : 0) + bytes;
    note_size(share, bytes);
    bool has_room = wait_for_room(share, error);
    double now = clock_seconds();
    share->promised_at = is_recent ? share->promised_at : now;
    pthread_mutex_unlock(&lock);
    next_check = now + CHECK_SECONDS;
    return has_room;
}

bool memory_set_aside(size_t bytes, struct error *error) {
    if (!current)
        return true;
    pthread_mutex_lock(&lock);
    current->set_aside = bytes;
    note_size(current, bytes);
    bool has_room = bytes < LARGE_BLOCK || wait_for_room(current, error);
    pthread_mutex_unlock(&lock);
    return has_room;
}

/* False if its time runs out first. */
static bool wait_to_be_oldest(struct memory_share *share) {
    pthread_mutex_lock(&lock);
    restarts++;
    share->promised = share->set_aside = 0;
    share->stopped = false;
    share->parked = true;
    pthread_cond_broadcast(&changed);
    bool in_time = true;
    while (share != TAILQ_FIRST(&shares) &&
           (in_time = limits_check_deadline(share->job.limits, share->job.error)))
        wait_briefly(&changed, &lock);
    share->parked = !in_time;
    pthread_mutex_unlock(&lock);
    return in_time;
}

bool memory_run(struct memory_job job) {
    if (current || !budget.max_bytes)
        return job.attempt(job.context);
    struct memory_share share = {.job = job};
    pthread_mutex_lock(&lock);
    TAILQ_INSERT_TAIL(&shares, &share, link);
    pthread_mutex_unlock(&lock);

    current = &share;
    bool done = job.attempt(job.context);
    if (!done && share.stopped && share.reason.code == ERROR_OUT_OF_MEMORY) {
        *job.error = (struct error){0};
        done = wait_to_be_oldest(&share) && job.attempt(job.context);
    }
    current = NULL;

    pthread_mutex_lock(&lock);
    TAILQ_REMOVE(&shares, &share, link);
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
    return done;
}

bool memory_job_is_stopped(void) {
    return current && current->stopped;
}

bool memory_job_may_restart(void) {
    pthread_mutex_lock(&lock);
    bool may = current && (current != TAILQ_FIRST(&shares) || current->stopped ||
                           buffered_for_others(current));
    pthread_mutex_unlock(&lock);
    return may;
}

struct memory_share *memory_current_share(void) {
    return current;
}

void memory_adopt_share(struct memory_share *share) {
    current = share;
}

/* ---- what no job allocates ---- */

void memory_set_buffered(size_t bytes) {
    buffered = bytes;
}

/* They may use half of the margin, so that a small upload gets in beside the largest job. */
bool memory_may_buffer(size_t bytes) {
    pthread_mutex_lock(&lock);
    bool may = !budget.max_bytes || !excess_with(bytes + margin() / 2);
    if (!may)
        wake_holders();
    pthread_mutex_unlock(&lock);
    return may;
}

void memory_add_holder(struct memory_holder *holder) {
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&holders, holder, link);
    pthread_mutex_unlock(&lock);
}

void memory_remove_holder(struct memory_holder *holder) {
    pthread_mutex_lock(&lock);
    LIST_REMOVE(holder, link);
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
}

void memory_watch(struct watched_process *process) {
    if (!process->id)
        return;
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&processes, process, link);
    pthread_mutex_unlock(&lock);
}

void memory_unwatch(struct watched_process *process) {
    if (!process->id)
        return;
    pthread_mutex_lock(&lock);
    LIST_REMOVE(process, link);
    pthread_mutex_unlock(&lock);
}
