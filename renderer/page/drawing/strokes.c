#include "renderer/page/drawing/strokes.h"

/* A tapered stroke's width is quantised in steps of this share of its pen's. */
static const float WIDTH_STEP = 0.2f;
/* A dash that would start this near to a stroke's end is rounding error. In pixels. */
static const float SHORTEST_DASH = 0.01f;

/* A place on a stroke that only moves forwards. */
struct cursor {
    const struct stroke_point *segment, *last;
    float start; /* the length before this segment */
};

static float segment_length(const struct stroke_point *segment) {
    return distance2(segment[0].at, segment[1].at);
}

/* Steps to the next segment if this one ends before `along`. */
static bool cursor_step(struct cursor *cursor, float along) {
    float end = cursor->start + segment_length(cursor->segment);
    if (end >= along || cursor->segment + 1 == cursor->last)
        return false;
    cursor->segment++;
    cursor->start = end;
    return true;
}

static struct stroke_point cursor_point(const struct cursor *cursor, float along) {
    const struct stroke_point *ends = cursor->segment;
    float t = clamp((along - cursor->start) / greater(segment_length(ends), 1e-12f), 0, 1);
    return (struct stroke_point){mix2(ends[0].at, ends[1].at, t),
                                 .width = mix(ends[0].width, ends[1].width, t)};
}

static void add_dash(struct task *task, struct strokes *strokes, struct stroke dash,
                     struct cursor *cursor, float from, float to) {
    dash.first = strokes->points.count;
    while (cursor_step(cursor, from))
        continue;
    LIST_ADD(task, strokes->points, cursor_point(cursor, from));
    while (cursor_step(cursor, to))
        LIST_ADD(task, strokes->points, *cursor->segment);
    LIST_ADD(task, strokes->points, cursor_point(cursor, to));
    dash.count = strokes->points.count - dash.first;
    dash.closed = false;
    dash.dash = dash.gap = dash.dot = 0;
    LIST_ADD(task, strokes->list, dash);
    task_spend(task, 20 * dash.count);
}

static void add_dashes(struct task *task, struct strokes *strokes, const struct stroke *stroke,
                       const struct stroke_point *points) {
    struct cursor cursor = {points, points + stroke->count - 1, 0};
    float length = 0;
    for (const struct stroke_point *segment = points; segment < cursor.last; segment++)
        length += segment_length(segment);
    double from = 0;
    for (bool is_dot = false; from < length - SHORTEST_DASH; is_dot = !is_dot && stroke->dot > 0) {
        double to = from + (is_dot ? stroke->dot : stroke->dash);
        add_dash(task, strokes, *stroke, &cursor, (float)from, (float)to);
        from = to + stroke->gap;
    }
}

bool strokes_have_dashes(const struct strokes *strokes) {
    bool any = false;
    for (size_t i = 0; i < strokes->list.count; i++)
        any |= strokes->list.items[i].gap > 0;
    return any;
}

struct strokes strokes_as_solid(struct task *task, const struct strokes *strokes) {
    struct strokes cut = {0};
    for (size_t i = 0; i < strokes->list.count; i++) {
        struct stroke stroke = strokes->list.items[i];
        const struct stroke_point *points = &strokes->points.items[stroke.first];
        if (stroke.gap > 0) {
            add_dashes(task, &cut, &stroke, points);
            continue;
        }
        stroke.first = cut.points.count;
        for (uint32_t j = 0; j < stroke.count; j++)
            LIST_ADD(task, cut.points, points[j]);
        LIST_ADD(task, cut.list, stroke);
    }
    return cut;
}

void strokes_cut_dashes(struct task *task, struct strokes *strokes) {
    if (!strokes_have_dashes(strokes))
        return;
    struct strokes cut = strokes_as_solid(task, strokes);
    strokes_finish(strokes);
    *strokes = cut;
}

static long width_level(const struct stroke_point *segment, float pen_width) {
    return lrintf((segment[0].width + segment[1].width) / 2 / pen_width / WIDTH_STEP);
}

bool stroke_next_run(const struct strokes *strokes, const struct stroke *stroke,
                     struct even_run *run) {
    const struct stroke_point *first = &strokes->points.items[stroke->first],
                              *last = first + stroke->count - 1;
    const struct stroke_point *start = run->points ? run->points + run->count - 1 : first;
    if (run->closed || start >= last)
        return false;
    long level = width_level(start, stroke->width);
    const struct stroke_point *end = start + 1;
    while (end < last && width_level(end, stroke->width) == level)
        end++;
    bool closed = stroke->closed && start == first && end == last;
    bool full = level == lrintf(1 / WIDTH_STEP) || stroke->layer == LAYER_HIDDEN;
    *run = (struct even_run){start, end - start + !closed, closed,
                             stroke->width * (full ? 1 : greater(level, 0.5f) * WIDTH_STEP)};
    return true;
}

/* Each chord says where the centre is. In their mean, rounding errors nearly cancel. */
struct path_piece first_path_piece(const struct stroke_point *points, uint32_t segments,
                                   double most_sweep) {
    const double radius = points->radius;
    struct path_piece arc = {.radius = fabs(radius)};
    for (; radius != 0 && arc.segments < segments && points[arc.segments].radius == points->radius;
         arc.segments++) {
        struct vec2 from = points[arc.segments].at, to = points[arc.segments + 1].at;
        double dx = (double)to.x - from.x, dy = (double)to.y - from.y, chord = hypot(dx, dy);
        double turn = 2 * asin(chord / 2 / radius), rise = radius * cos(turn / 2) / chord;
        double x = from.x + dx / 2 - dy * rise, y = from.y + dy / 2 + dx * rise;
        if (!isfinite(x + y) || (arc.segments && (fabs(arc.sweep + turn) > most_sweep ||
                                                  hypot(x - arc.centre[0], y - arc.centre[1]) >
                                                      2e-3 * arc.radius + 0.005)))
            break;
        arc.centre[0] += (x - arc.centre[0]) / (arc.segments + 1);
        arc.centre[1] += (y - arc.centre[1]) / (arc.segments + 1);
        arc.sweep += turn;
    }
    arc.start = atan2(points->at.y - arc.centre[1], points->at.x - arc.centre[0]);
    return arc.segments ? arc : (struct path_piece){.segments = 1};
}
