/* How much one job may take, in size and in time. */
#ifndef INKPOT_BASE_LIMITS_H
#define INKPOT_BASE_LIMITS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

#include "renderer/base/error.h"

enum { MAX_PICTURE_SIDE = 8192 };

struct limits {
    uint64_t max_triangles;       /* --max-triangles: after instancing and tessellation */
    uint64_t max_pixels;          /* --max-pixels: all frames together */
    uint64_t max_bytes;           /* --max-body: also caps what an archive may unpack to */
    double deadline;              /* on clock_seconds(); INFINITY for none */
    const atomic_bool *abandoned; /* set by another thread once nobody waits; may be NULL */
};

/* A monotonic clock. */
double clock_seconds(void);
/* This thread's CPU time, which a busy machine does not stretch. */
double thread_seconds(void);
/* Waits for a condition, but no longer than a job may go between checks of its limits. */
void wait_briefly(pthread_cond_t *condition, pthread_mutex_t *lock);

/* False, with ERROR_DEADLINE, once the job is late or abandoned. */
bool limits_check_deadline(const struct limits *limits, struct error *error);
bool limits_check_triangles(const struct limits *limits, uint64_t count, struct error *error);

#endif
