#include "renderer/import/brep/seams.h"

enum { SEAMS_TRIED = 64, PATH_SAMPLES = 32, MOST_PERIODS = 1000 };

/* As a share of the period: how near a seam may pass to a point of the outline. */
static const double SEAM_CLEARANCE = 1e-4;

static bool winds(const struct outline_loop *loop) {
    return loop->advance[0] || loop->advance[1];
}

static struct outline_point shifted(struct outline_point point, const double by[2], double times) {
    for (int axis = 0; axis < 2; axis++)
        point.uv[axis] += by[axis] * times;
    return point;
}

/* Past its last point, a loop starts again. */
static struct outline_point loop_point(const struct outline_loop *loop, size_t i) {
    size_t count = loop->points.count;
    return i < count ? loop->points.items[i]
                     : shifted(loop->points.items[i - count], loop->advance, 1);
}

static void loop_shift(struct outline_loop *loop, int axis, double by) {
    for (size_t i = 0; i < loop->points.count; i++)
        loop->points.items[i].uv[axis] += by;
}

/* ∮ (the other parameter − base) d(this one). */
static double loop_integral(const struct outline_loop *loop, int axis, double base) {
    double sum = 0;
    for (size_t i = 0; i < loop->points.count; i++) {
        struct outline_point from = loop_point(loop, i), to = loop_point(loop, i + 1);
        sum += ((from.uv[!axis] + to.uv[!axis]) / 2 - base) * (to.uv[axis] - from.uv[axis]);
    }
    return sum;
}

static double loop_area(const struct outline_loop *loop) {
    return loop_integral(loop, 1, loop->points.items[0].uv[0]);
}

/* The mean of the other parameter, for a loop that winds along `axis`. */
static double loop_level(const struct outline_loop *loop, int axis) {
    return loop_integral(loop, axis, 0) / loop->advance[axis];
}

static struct interval loop_range(const struct outline_loop *loop, int axis) {
    struct interval range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < loop->points.count; i++) {
        range.low = fmin(range.low, loop->points.items[i].uv[axis]);
        range.high = fmax(range.high, loop->points.items[i].uv[axis]);
    }
    return range;
}

static bool loop_holds(struct task *task, const struct outline_loop *loop, const double uv[2]) {
    bool inside = false;
    for (size_t i = 0, j = loop->points.count - 1; i < loop->points.count; j = i++) {
        const double *a = loop->points.items[j].uv, *b = loop->points.items[i].uv;
        if ((a[1] > uv[1]) != (b[1] > uv[1]))
            inside ^= uv[0] < a[0] + (b[0] - a[0]) * (uv[1] - a[1]) / (b[1] - a[1]);
    }
    task_spend(task, loop->points.count);
    return inside;
}

static struct outline_point point_at(const struct outline *outline, double u, double v) {
    struct jet jet = surface_at(&outline->surface, (double[]){u, v});
    return (struct outline_point){{u, v}, offset_position(&outline->surface, &jet)};
}

static struct outline_point point_between(const struct outline *outline, const double from[2],
                                          const double to[2], double share) {
    return point_at(outline, from[0] + (to[0] - from[0]) * share,
                    from[1] + (to[1] - from[1]) * share);
}

/* Adds the points that divide a straight way through the parameters, without its ends. */
static void add_path(const struct outline *outline, struct outline_loop *loop, const double from[2],
                     const double to[2]) {
    struct spacing spacing =
        spacing_sample_evenly(outline->task, (struct interval){0, 1}, PATH_SAMPLES);
    struct point last = {0}, last_tangent = {0}, last_normal = {0};
    for (uint32_t i = 0; i <= PATH_SAMPLES; i++) {
        double share = fmin(fmax(spacing.parameters[i], 1e-6), 1 - 1e-6), du = to[0] - from[0],
               dv = to[1] - from[1];
        struct jet jet =
            surface_at(&outline->surface, (double[]){from[0] + du * share, from[1] + dv * share});
        struct point tangent =
                         point_unit(point_step(point_scale(jet.along[0], du), jet.along[1], dv)),
                     normal = jet_normal(&jet);
        double turn =
            fmax(angle_between(last_tangent, tangent), angle_between(last_normal, normal));
        if (i > 0)
            spacing.segments[i] =
                spacing.segments[i - 1] +
                segments_for(&outline->limits, point_distance(last, jet.at), turn);
        last = jet.at;
        last_tangent = tangent;
        last_normal = normal;
    }
    double total = spacing_total(&spacing), count = whole_segments(total);
    task_check_triangles(outline->task, fmin(count, 0x1p62));
    for (uint32_t i = 1; i < count; i++, task_spend(outline->task, 100))
        LIST_ADD(
            outline->task, loop->points,
            point_between(outline, from, to, spacing_parameter_at(&spacing, total * i / count)));
}

/* Whether the whole way round, at this value of the other parameter, is one point. */
static bool is_pole(const struct outline *outline, int axis, double level) {
    const struct surface *surface = &outline->surface;
    const struct interval across = surface->domain[!axis];
    if (!isfinite(level) || surface->period[!axis])
        return false;
    if (surface_is_elementary(surface))
        return true;
    double uv[2], speeds[2];
    uv[axis] = surface->domain[axis].low + 0.3 * surface->period[axis];
    for (int i = 0; i < 2; i++) {
        uv[!axis] = i ? (across.low + across.high) / 2 : level;
        speeds[i] = point_length(surface_at(surface, uv).along[axis]);
    }
    return speeds[0] < 1e-3 * speeds[1];
}

/* Once round at a constant level, from `start`. At a pole it is one point. */
static struct outline_loop ring_at(const struct outline *outline, int axis, double level,
                                   double start, double advance) {
    struct outline_loop ring = {0};
    double from[2];
    from[axis] = start;
    from[!axis] = level;
    ring.advance[axis] = advance;
    LIST_ADD(outline->task, ring.points, point_at(outline, from[0], from[1]));
    if (!is_pole(outline, axis, level))
        add_path(outline, &ring, from, loop_point(&ring, 1).uv);
    return ring;
}

/* 1 if the face lies towards greater values of the other parameter, else −1. */
static double side_of(const struct outline_loop *loop, int axis) {
    return (loop->advance[axis] > 0) == (axis == 0) ? 1 : -1;
}

/* In units of the period and of the seam's rise. */
struct flat_point {
    double along, across;
};

struct seam {
    int axis;
    double period;
    size_t from, to; /* points of the first loop and of the second */
    struct outline_point ends[2];
};

static struct flat_point flatten(const struct seam *seam, const double uv[2], double shift) {
    const double *start = seam->ends[0].uv, *end = seam->ends[1].uv;
    int axis = seam->axis;
    double across = (uv[!axis] - start[!axis]) / (end[!axis] - start[!axis]);
    return (struct flat_point){
        (uv[axis] + shift - start[axis] - across * (end[axis] - start[axis])) / seam->period,
        across};
}

/* Flattened, the seam runs from (0, 0) to (0, 1). */
static bool segment_blocks(const struct seam *seam, struct outline_point a,
                           struct outline_point b) {
    double middle = (seam->ends[0].uv[seam->axis] + seam->ends[1].uv[seam->axis]) / 2;
    double shift = seam->period * round((middle - a.uv[seam->axis]) / seam->period);
    struct flat_point from = flatten(seam, a.uv, shift), to = flatten(seam, b.uv, shift);
    bool a_ends =
        points_coincide(a.at, seam->ends[0].at) || points_coincide(a.at, seam->ends[1].at);
    bool b_ends =
        points_coincide(b.at, seam->ends[0].at) || points_coincide(b.at, seam->ends[1].at);
    if (!a_ends && fabs(from.along) < SEAM_CLEARANCE && from.across > 0 && from.across < 1)
        return true;
    if (a_ends || b_ends || (from.along > 0) == (to.along > 0))
        return false;
    double across = from.across + (to.across - from.across) * from.along / (from.along - to.along);
    return across > 0 && across < 1;
}

static bool is_clear(const struct outline *outline, const struct seam *seam) {
    if (points_coincide(seam->ends[0].at, seam->ends[1].at) &&
        outline->surface.period[!seam->axis] == 0)
        return true;
    for (size_t i = 0; i < outline->loops.count; i++) {
        const struct outline_loop *loop = &outline->loops.items[i];
        task_spend(outline->task, 20 * loop->points.count);
        for (size_t k = 0; k < loop->points.count; k++)
            if (segment_blocks(seam, loop_point(loop, k), loop_point(loop, k + 1)))
                return false;
    }
    return true;
}

/* To the point of the second loop that is most nearly straight across. A pole is straight across.
 */
static struct seam seam_from(const struct outline *outline, int axis,
                             const struct outline_loop *first, size_t from,
                             const struct outline_loop *second) {
    struct seam seam = {axis, outline->surface.period[axis], from,
                        .ends = {loop_point(first, from)}};
    const double *start = seam.ends[0].uv;
    double least = INFINITY, rise = fabs(loop_level(second, axis) - loop_level(first, axis));
    for (size_t i = 0; i < second->points.count; i++) {
        struct outline_point end = loop_point(second, i);
        end.uv[axis] =
            second->points.count == 1
                ? start[axis]
                : wrap_parameter(end.uv[axis], start[axis] - seam.period / 2, seam.period);
        double cost = fabs(end.uv[axis] - start[axis]) / seam.period +
                      0.05 * fabs(end.uv[!axis] - start[!axis]) / rise;
        if (i == 0 || cost < least) {
            least = cost;
            seam.to = i;
            seam.ends[1] = end;
        }
    }
    return seam;
}

/* The first try is from the point nearest the second loop, where the first is not in its own way.
 */
static bool find_seam(const struct outline *outline, int axis, const struct outline_loop *first,
                      const struct outline_loop *second, struct seam *seam) {
    size_t count = first->points.count, nearest = 0;
    for (size_t i = 0; i < count; i++)
        if (side_of(first, axis) *
                (loop_point(first, i).uv[!axis] - loop_point(first, nearest).uv[!axis]) >
            0)
            nearest = i;
    for (size_t i = 0, tries = count < SEAMS_TRIED ? count : SEAMS_TRIED; i < tries; i++) {
        *seam = seam_from(outline, axis, first, (nearest + i * count / tries) % count, second);
        if (is_clear(outline, seam))
            return true;
    }
    return false;
}

/* Round the first loop, over the seam, back round the second, and down the seam's other side. */
static struct outline_loop join_loops(const struct outline *outline,
                                      const struct outline_loop *first,
                                      const struct outline_loop *second, const struct seam *seam) {
    struct outline_loop joined = {0}, path = {0};
    add_path(outline, &path, seam->ends[0].uv, seam->ends[1].uv);
    for (size_t i = 0; i <= first->points.count; i++)
        LIST_ADD(outline->task, joined.points, loop_point(first, seam->from + i));
    for (size_t i = 0; i < path.points.count; i++)
        LIST_ADD(outline->task, joined.points, shifted(path.points.items[i], first->advance, 1));
    double shift[2];
    for (int axis = 0; axis < 2; axis++)
        shift[axis] =
            seam->ends[1].uv[axis] + first->advance[axis] - loop_point(second, seam->to).uv[axis];
    for (size_t i = 0; i <= second->points.count; i++)
        LIST_ADD(outline->task, joined.points, shifted(loop_point(second, seam->to + i), shift, 1));
    for (size_t i = path.points.count; i-- > 0;)
        LIST_ADD(outline->task, joined.points, path.points.items[i]);
    return joined;
}

/* On a torus, every other loop is moved to the face's side of the first. */
static void gather_beside(struct outline *outline, int axis, const struct outline_loop *first) {
    double period = outline->surface.period[!axis], side = side_of(first, axis),
           level = loop_level(first, axis);
    for (size_t i = 0; period && i < outline->loops.count; i++) {
        struct outline_loop *loop = &outline->loops.items[i];
        double own = winds(loop) ? loop_level(loop, axis) : loop_point(loop, 0).uv[!axis];
        if (loop != first)
            loop_shift(loop, !axis, -side * period * floor(side * (own - level) / period - 1e-9));
    }
}

/* The loops at 0 and 1 wind round the surface, and become one that does not. */
static bool cut_band(struct outline *outline, int axis) {
    struct outline_loop *first = &outline->loops.items[0], *second = first + 1;
    if (second->advance[axis] * first->advance[axis] > 0)
        loop_reverse(second);
    if (second->advance[0] != -first->advance[0] || second->advance[1] != -first->advance[1])
        return false;
    gather_beside(outline, axis, first);
    if (side_of(first, axis) * (loop_level(second, axis) - loop_level(first, axis)) < 0) {
        loop_reverse(first);
        loop_reverse(second);
    }
    struct seam seam;
    if (!find_seam(outline, axis, first, second, &seam))
        return false;
    *first = join_loops(outline, first, second, &seam);
    *second = outline->loops.items[--outline->loops.count];
    return true;
}

static void swap_loops(struct outline *outline, size_t a, size_t b) {
    struct outline_loop kept = outline->loops.items[a];
    outline->loops.items[a] = outline->loops.items[b];
    outline->loops.items[b] = kept;
}

static void insert_loop(struct outline *outline, size_t place, struct outline_loop loop) {
    LIST_ADD(outline->task, outline->loops, loop);
    swap_loops(outline, place, outline->loops.count - 1);
}

/* One loop that winds round has a pole on its face's side, unless it was given the wrong way. */
static bool add_pole(struct outline *outline, int axis) {
    const struct outline_loop *loop = outline->loops.items;
    const struct interval across = outline->surface.domain[!axis];
    bool upwards = side_of(loop, axis) > 0;
    double level = upwards ? across.high : across.low;
    if (!is_pole(outline, axis, level))
        level = upwards ? across.low : across.high;
    if (!is_pole(outline, axis, level))
        return false;
    insert_loop(outline, 1, ring_at(outline, axis, level, 0, -loop->advance[axis]));
    return true;
}

/* The value of a periodic parameter that is furthest from any hole. */
static double away_from_holes(const struct outline *outline, int axis) {
    const double period = outline->surface.period[axis], low = outline->surface.domain[axis].low;
    double clearances[SEAMS_TRIED] = {0};
    for (size_t i = 0; i < outline->loops.count; i++, task_spend(outline->task, 10 * SEAMS_TRIED)) {
        struct interval range = loop_range(&outline->loops.items[i], axis);
        for (int k = 0; k < SEAMS_TRIED; k++) {
            double at = wrap_parameter(low + period * k / SEAMS_TRIED, range.low, period);
            double clearance = fmin(at - range.high, range.low + period - at);
            clearances[k] = i ? fmin(clearances[k], clearance) : clearance;
        }
    }
    int best = 0;
    for (int k = 1; k < SEAMS_TRIED; k++)
        best = clearances[k] > clearances[best] ? k : best;
    return low + period * best / SEAMS_TRIED;
}

/* The whole of a closed surface is the band between its ends, which on a torus are one ring. */
static void add_end_rings(struct outline *outline, int axis) {
    const struct surface *surface = &outline->surface;
    double start = away_from_holes(outline, axis),
           advance = surface->period[axis] * (axis ? -1 : 1);
    double low =
        surface->period[!axis] ? away_from_holes(outline, !axis) : surface->domain[!axis].low;
    struct outline_loop first = ring_at(outline, axis, low, start, advance), second = {0};
    if (surface->period[!axis]) {
        for (size_t i = 0; i < first.points.count; i++)
            LIST_ADD(outline->task, second.points, first.points.items[i]);
        second.advance[axis] = advance;
    } else {
        second = ring_at(outline, axis, surface->domain[!axis].high, start, advance);
    }
    insert_loop(outline, 0, first);
    insert_loop(outline, 1, second);
}

static void add_rectangle(struct outline *outline) {
    const struct interval *domain = outline->surface.domain;
    const double corners[5][2] = {{domain[0].low, domain[1].low},
                                  {domain[0].high, domain[1].low},
                                  {domain[0].high, domain[1].high},
                                  {domain[0].low, domain[1].high},
                                  {domain[0].low, domain[1].low}};
    struct outline_loop loop = {0};
    for (int i = 0; i < 4; i++) {
        LIST_ADD(outline->task, loop.points, point_at(outline, corners[i][0], corners[i][1]));
        add_path(outline, &loop, corners[i], corners[i + 1]);
    }
    insert_loop(outline, 0, loop);
}

static bool add_whole_surface(struct outline *outline) {
    const struct surface *surface = &outline->surface;
    int axis = surface->period[0] == 0;
    for (int i = 0; i < 2; i++)
        if (!isfinite(surface->domain[i].high - surface->domain[i].low))
            return false;
    if (!surface->period[axis]) {
        add_rectangle(outline);
        return true;
    }
    add_end_rings(outline, axis);
    return cut_band(outline, axis);
}

/*
 * Only on a surface with no border can a face have holes and no outer loop. One that has a seam has
 * no need to, and exporters disagree on which way a torus with poles faces.
 */
static bool may_be_all_holes(const struct outline *outline) {
    const struct surface *surface = &outline->surface;
    int axis = surface->period[0] == 0;
    if (outline->has_seam || (surface->kind == SURFACE_TORUS && !surface->period[1]))
        return false;
    return surface->period[axis] &&
           (surface->period[!axis] || (is_pole(outline, axis, surface->domain[!axis].low) &&
                                       is_pole(outline, axis, surface->domain[!axis].high)));
}

/* Puts the outer loop first. */
static bool find_outer_loop(struct outline *outline) {
    double largest = 0;
    for (size_t i = 0; i < outline->loops.count; i++) {
        double area = loop_area(&outline->loops.items[i]);
        if (fabs(area) > fabs(largest)) {
            largest = area;
            swap_loops(outline, 0, i);
        }
    }
    if (!outline->loops.count || (largest < 0 && may_be_all_holes(outline)))
        return add_whole_surface(outline);
    if (largest < 0)
        loop_reverse(outline->loops.items);
    return true;
}

/* Moves a loop by whole periods until it is within the outer one. False if it never is. */
static bool move_inside(struct outline *outline, struct outline_loop *hole,
                        const struct interval ranges[2]) {
    const double *period = outline->surface.period;
    struct outline_point a = loop_point(hole, hole->points.count / 2),
                         b = loop_point(hole, hole->points.count / 2 + 1);
    double probe[2], lowest[2], uv[2];
    for (int axis = 0; axis < 2; axis++) {
        probe[axis] = (a.uv[axis] + b.uv[axis]) / 2;
        lowest[axis] = wrap_parameter(probe[axis], ranges[axis].low, period[axis]);
    }
    for (int i = 0; i < (period[0] ? MOST_PERIODS : 1) &&
                    (uv[0] = lowest[0] + i * period[0]) <= ranges[0].high;
         i++)
        for (int j = 0; j < (period[1] ? MOST_PERIODS : 1) &&
                        (uv[1] = lowest[1] + j * period[1]) <= ranges[1].high;
             j++)
            if (loop_holds(outline->task, outline->loops.items, uv)) {
                loop_shift(hole, 0, uv[0] - probe[0]);
                loop_shift(hole, 1, uv[1] - probe[1]);
                return true;
            }
    return false;
}

static void place_holes(struct outline *outline) {
    const double *period = outline->surface.period;
    const struct interval ranges[2] = {loop_range(outline->loops.items, 0),
                                       loop_range(outline->loops.items, 1)};
    for (size_t i = 1; i < outline->loops.count; i++) {
        struct outline_loop *hole = &outline->loops.items[i];
        bool is_clockwise = loop_area(hole) <= 0;
        if (is_clockwise && !period[0] && !period[1])
            continue;
        if (move_inside(outline, hole, ranges) && !is_clockwise)
            loop_reverse(hole);
    }
}

bool outline_close(struct outline *outline) {
    size_t winding = 0;
    for (size_t i = 0; i < outline->loops.count; i++)
        if (winds(&outline->loops.items[i]))
            swap_loops(outline, winding++, i);
    int axis = winding && outline->loops.items[0].advance[0] == 0;
    bool closed = winding == 0 ? find_outer_loop(outline)
                               : winding <= 2 && (winding == 2 || add_pole(outline, axis)) &&
                                     cut_band(outline, axis);
    if (closed)
        place_holes(outline);
    return closed;
}
