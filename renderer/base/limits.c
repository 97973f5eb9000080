#include "renderer/base/limits.h"

#include <inttypes.h>
#include <time.h>

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double clock_seconds(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

double thread_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

void wait_briefly(pthread_cond_t *condition, pthread_mutex_t *lock) {
    const long second = 1000000000, pause = second / 100;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + pause) / second;
    until.tv_nsec = (until.tv_nsec + pause) % second;
    pthread_cond_timedwait(condition, lock, &until);
}

bool limits_check_deadline(const struct limits *limits, struct error *error) {
    if (limits->abandoned && atomic_load(limits->abandoned))
        return error_set(error, ERROR_DEADLINE, "The job was dropped: nobody is waiting for it.");
    if (clock_seconds() > limits->deadline)
        return error_set(error, ERROR_DEADLINE,
                         "The job did not finish in time; simplify it or raise --timeout.");
    return true;
}

bool limits_check_triangles(const struct limits *limits, uint64_t count, struct error *error) {
    if (count <= limits->max_triangles)
        return true;
    return error_set(error, ERROR_TOO_LARGE,
                     "The model has at least %" PRIu64 " triangles and the limit is %" PRIu64
                     "; simplify it or raise --max-triangles.",
                     count, limits->max_triangles);
}
