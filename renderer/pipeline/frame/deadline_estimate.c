#include "renderer/pipeline/frame/deadline_estimate.h"

#include <stdlib.h>

enum { SAMPLE_SIZE = 8 }; /* views between estimates, and the fewest to make one from */
/*
 * This thread's CPU time is a lower bound. Wall time also covers other threads, but depends on the
 * machine's load. So it is used only if the job has run alone for a share of the time that is left,
 * and is divided by a safety factor.
 */
static const double TIME_ALONE_SHARE = 0.05, WALL_SAFETY_FACTOR = 1.2;

/* Seconds for each of some views, in no order. */
struct timings {
    double *wall, *cpu;
    int count;
};

struct estimate {
    struct view_source source;
    int view_count;
    const atomic_int *running_jobs;
    double alone_since;
    struct timings drawn, spread;
};

static struct timings timings_for(struct task *task, int capacity) {
    return (struct timings){task_alloc(task, capacity, sizeof(double)),
                            task_alloc(task, capacity, sizeof(double)), 0};
}

static struct drawing draw_timed(struct task *task, struct estimate *estimate, int view,
                                 struct timings *timings) {
    double wall = clock_seconds(), cpu = thread_seconds();
    struct drawing drawing = view_draw(task, estimate->source, view);
    timings->wall[timings->count] = clock_seconds() - wall;
    timings->cpu[timings->count++] = thread_seconds() - cpu;
    if (atomic_load(estimate->running_jobs) > 1)
        estimate->alone_since = INFINITY;
    return drawing;
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Without the slowest, some of which also uploaded the mesh or compiled a shader. */
static double trimmed_mean(double *seconds, int count) {
    qsort(seconds, count, sizeof *seconds, ascending);
    int kept = count - 2 - count / 4;
    double sum = 0;
    for (int i = 0; i < kept; i++)
        sum += seconds[i];
    return sum / kept;
}

static bool predicts_overrun(const struct task *task, const struct estimate *estimate,
                             struct timings *timings) {
    double left = task->limits->deadline - clock_seconds();
    double each = trimmed_mean(timings->cpu, timings->count);
    if (clock_seconds() - estimate->alone_since > TIME_ALONE_SHARE * left)
        each = fmax(each, trimmed_mean(timings->wall, timings->count) / WALL_SAFETY_FACTOR);
    return each * (estimate->view_count - estimate->drawn.count) > left;
}

/* The first views of a long turntable are all alike, and may be its slowest. So before the job is
 * refused, a sample from all over it is drawn once, timed and thrown away. */
static bool spread_sample_agrees(struct task *task, struct estimate *estimate) {
    if (4 * estimate->drawn.count >= estimate->view_count)
        return true;
    for (int i = estimate->spread.count; i < SAMPLE_SIZE; i++) {
        int view = estimate->view_count * (2 * i + 1) / (2 * SAMPLE_SIZE);
        struct drawing drawing = draw_timed(task, estimate, view, &estimate->spread);
        drawing_finish(&drawing);
    }
    return predicts_overrun(task, estimate, &estimate->spread);
}

static _Noreturn void refuse(struct task *task, struct estimate *estimate) {
    struct timings *drawn = &estimate->drawn;
    error_set(task->error, ERROR_DEADLINE,
              "The job was stopped early: at the pace of its first %d frames, all %d would take "
              "about %.1f s, and %.1f s are left. Ask for fewer or smaller frames, or raise "
              "--timeout.",
              drawn->count, estimate->view_count,
              trimmed_mean(drawn->wall, drawn->count) * estimate->view_count,
              fmax(task->limits->deadline - clock_seconds(), 0));
    error_point_at(task->error, "/frames");
    task_fail(task);
}

static struct drawing draw_if_in_time(struct task *task, void *context, int view) {
    struct estimate *estimate = context;
    int drawn = estimate->drawn.count;
    if (drawn == estimate->view_count) /* it is being drawn a second time */
        return estimate->source.draw(task, estimate->source.context, view);
    if (drawn > 0 && drawn % (SAMPLE_SIZE * (1 + drawn / 256)) == 0 &&
        predicts_overrun(task, estimate, &estimate->drawn) && spread_sample_agrees(task, estimate))
        refuse(task, estimate);
    return draw_timed(task, estimate, view, &estimate->drawn);
}

struct view_source with_deadline_estimate(struct task *task, struct view_source source,
                                          int view_count, const atomic_int *running_jobs) {
    struct estimate *estimate = task_alloc(task, 1, sizeof *estimate);
    *estimate = (struct estimate){source,
                                  view_count,
                                  running_jobs,
                                  clock_seconds(),
                                  timings_for(task, view_count),
                                  timings_for(task, SAMPLE_SIZE)};
    return (struct view_source){draw_if_in_time, estimate};
}
