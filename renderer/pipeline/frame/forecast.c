#include "renderer/pipeline/frame/forecast.h"

#include <math.h>
#include <stdlib.h>

#include "renderer/lines/segments/budget.h"
#include "renderer/lines/visibility/pieces.h"

enum { FEWEST_FRAMES_TO_JUDGE = 8, FRAMES_BETWEEN_JUDGEMENTS = 8 };
/*
 * CPU time is a floor. The clock also covers other threads, but it misleads while other jobs run,
 * and the machine's load may change: so it gets some leeway, and a share of the time to settle.
 */
static const double CLOCK_LEEWAY = 1.2, SETTLING_SHARE = 0.05;

struct series {
    double last;
    double *seconds; /* of each frame, in no order */
};

struct pace {
    int frame_count, stride, drawn;
    struct series clock, cpu;
    double alone_since;
};

static int greatest_common_divisor(int a, int b) {
    return b ? greatest_common_divisor(b, a % b) : a;
}

/* Near the golden section, which spreads any number of steps evenly, and reaching every frame. */
static int stride_through(int count) {
    int stride = (int)(0.382 * count) + 1;
    while (greatest_common_divisor(stride, count) > 1)
        stride++;
    return stride;
}

struct pace *pace_start(struct task *task, const struct loaded_scene *scene, int frame_count) {
    struct pace *pace = task_alloc(task, 1, sizeof *pace);
    bool spreads = scene->state_count == 1 && frame_count > FEWEST_FRAMES_TO_JUDGE;
    *pace = (struct pace){frame_count, spreads ? stride_through(frame_count) : 1,
                          .clock = {clock_seconds(), task_alloc(task, frame_count, sizeof(double))},
                          .cpu = {thread_seconds(), task_alloc(task, frame_count, sizeof(double))},
                          .alone_since = clock_seconds()};
    return pace;
}

int pace_next_frame(const struct pace *pace) {
    return (int)((int64_t)pace->drawn * pace->stride % pace->frame_count);
}

static void record(struct series *series, int frame, double now) {
    series->seconds[frame] = now - series->last;
    series->last = now;
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Without the slowest, some of which also uploaded the mesh or compiled a shader. */
static double typical(struct series *series, int count) {
    qsort(series->seconds, count, sizeof *series->seconds, ascending);
    int kept = count - 2 - count / 4;
    double sum = 0;
    for (int i = 0; i < kept; i++)
        sum += series->seconds[i];
    return sum / kept;
}

void pace_count_frame(struct task *task, struct pace *pace, bool beside_other_jobs) {
    pace->alone_since = beside_other_jobs ? INFINITY : pace->alone_since;
    record(&pace->clock, pace->drawn, clock_seconds());
    record(&pace->cpu, pace->drawn, thread_seconds());
    int drawn = ++pace->drawn;
    if (drawn < FEWEST_FRAMES_TO_JUDGE || drawn % (FRAMES_BETWEEN_JUDGEMENTS * (1 + drawn / 256)) ||
        drawn == pace->frame_count)
        return;
    double each = typical(&pace->clock, drawn), left = task->limits->deadline - clock_seconds();
    bool trusts_clock = clock_seconds() - pace->alone_since > SETTLING_SHARE * left;
    double least = fmax(typical(&pace->cpu, drawn), trusts_clock ? each / CLOCK_LEEWAY : 0);
    if (least * (pace->frame_count - drawn) <= left)
        return;
    error_set(task->error, ERROR_DEADLINE,
              "The job was stopped early: at the pace of its first %d frames, all %d would take "
              "about %.1f s, and %.1f s are left. Ask for fewer or smaller frames, or raise "
              "--timeout.",
              drawn, pace->frame_count, each * pace->frame_count, fmax(left, 0));
    error_point_at(task->error, "/frames");
    task_fail(task);
}

/* In pixels, across plus down; 0 unless it is all in the picture. */
static float span_on_screen(const struct camera *camera, struct line3 line) {
    struct vec3 ends[2];
    for (int i = 0; i < 2; i++) {
        struct clip_point point = camera_clip_point(camera, line.ends[i]);
        ends[i] = on_screen(point);
        if (!(camera_clearance(camera, point) >= 0 && ends[i].x >= 0 && ends[i].y >= 0 &&
              ends[i].x <= camera->width && ends[i].y <= camera->height))
            return 0;
    }
    return fabsf(ends[0].x - ends[1].x) + fabsf(ends[0].y - ends[1].y);
}

/*
 * A line is cut into a piece for each cell of a grid that it crosses, and there is about a cell for
 * each line. Short lines, and any within a solid, may be culled first, so they do not count.
 */
void forecast_lines(struct task *task, const struct render_plan *plan, const struct mesh *mesh,
                    const struct camera *camera) {
    const float shortest = (camera->width + camera->height) / 16.0f;
    if (!plan->traces || !plan->ink.pens[LINE_BOUNDARY].enabled || mesh->one_sided ||
        mesh->boundary_edges < 10000)
        return;
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        if (!mesh->shells[i].two_sided)
            return;
    double length = 0, count = 1;
    for (uint32_t i = 0; i < mesh->feature_count; i++) {
        uint32_t edge = mesh->features[i];
        float span =
            mesh->twins[edge] == NO_INDEX ? span_on_screen(camera, mesh_edge_line(mesh, edge)) : 0;
        length += span >= shortest ? span : 0;
        count += span >= shortest;
    }
    lines_check_budget(
        task,
        (size_t)(length / piece_cell_size((float)camera->width * camera->height, (float)count)));
}
