#include "renderer/pipeline/manual/paced_views.h"

enum { ROLE_COUNT = ROLE_RESULT + 1, FEWEST_TIMED = 6 };

/* A job is stopped only if it would be late even at this many times its pace. */
static const double SAFETY_FACTOR = 1.5;

/* An item's picture takes far less than a step's, so each role is timed by itself. */
struct pace {
    uint32_t left, timed;
    double seconds, slowest;
};

struct paced_views {
    struct book_drawer drawer;
    const struct loaded_manual *manual;
    bool *is_drawn; /* by view */
    struct pace paces[ROLE_COUNT];
};

/* Without the slowest, which may also have compiled a shader. Steps only grow, so it errs low. */
static double seconds_needed(const struct paced_views *views) {
    double seconds = 0;
    for (const struct pace *pace = views->paces; pace < views->paces + ROLE_COUNT; pace++)
        if (pace->timed >= FEWEST_TIMED)
            seconds += pace->left * (pace->seconds - pace->slowest) / (pace->timed - 1);
    return seconds;
}

static void check_pace(struct task *task, const struct paced_views *views) {
    const double needed = seconds_needed(views), left = task->limits->deadline - clock_seconds();
    if (needed <= SAFETY_FACTOR * fmax(left, 0))
        return;
    error_set(task->error, ERROR_DEADLINE,
              "The manual was stopped early: the rest of its %u pictures would take about %.1f s, "
              "and %.1f s are left. Ask for %s, or raise --timeout.",
              views->manual->book.contents.view_count, needed, fmax(left, 0),
              output_is_animated(&views->manual->job.output)
                  ? "a smaller picture or a lower frames.fps"
                  : "a lower output.dpi or a plainer style");
    error_point_at(task->error, "/manual");
    task_fail(task);
}

/* Beside other jobs, which may soon end, only this thread's own time is sure to be needed. */
static struct drawing draw_in_time(struct task *task, void *context, int view) {
    struct paced_views *views = context;
    const struct loaded_manual *manual = views->manual;
    check_pace(task, views);
    const bool was_alone = *views->drawer.running_jobs == 1;
    const double wall = clock_seconds(), cpu = thread_seconds();
    const struct drawing drawing = views->drawer.draw(task, views->drawer.context, manual, view);
    const double seconds = was_alone && *views->drawer.running_jobs == 1 ? clock_seconds() - wall
                                                                         : thread_seconds() - cpu;
    if (views->is_drawn[view])
        return drawing;
    views->is_drawn[view] = true;
    struct pace *pace = &views->paces[manual->book.contents.views[view].role];
    *pace = (struct pace){pace->left - 1, pace->timed + 1, pace->seconds + seconds,
                          fmax(pace->slowest, seconds)};
    if (manual->job.manual.progress)
        manual->job.manual.progress->drawn++;
    return drawing;
}

struct view_source paced_views(struct task *task, const struct loaded_manual *manual,
                               struct book_drawer drawer) {
    const struct contents *contents = &manual->book.contents;
    struct paced_views *views = task_alloc(task, 1, sizeof *views);
    *views = (struct paced_views){
        drawer, manual, .is_drawn = task_zeroed(task, contents->view_count, sizeof(bool))};
    for (uint32_t i = 0; i < contents->view_count; i++)
        views->paces[contents->views[i].role].left++;
    if (manual->job.manual.progress) {
        manual->job.manual.progress->drawn = 0;
        manual->job.manual.progress->view_count = (int)contents->view_count;
    }
    manual_enter_stage(&manual->job.manual, MANUAL_DRAWING);
    return (struct view_source){draw_in_time, views};
}
