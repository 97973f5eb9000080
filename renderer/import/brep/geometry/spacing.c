#include "renderer/import/brep/geometry/spacing.h"

enum { FEWEST_SPLINE_STEPS = 12, MOST_TURNS = 1000 };

static const double ANGLE_STEP = M_PI / 8;

struct spacing spacing_sample_evenly(struct task *task, struct interval range, uint32_t count) {
    struct spacing spacing = {count + 1, task_alloc(task, count + 1, sizeof(double)),
                              task_zeroed(task, count + 1, sizeof(double))};
    for (uint32_t i = 0; i <= count; i++)
        spacing.parameters[i] = range.low + (range.high - range.low) * i / count;
    return spacing;
}

typedef LIST(double) number_list;

/* The range's ends, and the knots well within it, which repeat with each period. */
static number_list list_breaks(struct task *task, const struct knots *knots, double period,
                               struct interval range) {
    const double near = 1e-6 * (range.high - range.low), low = knots_domain(knots).low;
    double shift = range.low - wrap_parameter(range.low, low, period);
    number_list breaks = {0};
    LIST_ADD(task, breaks, range.low);
    for (int turn = 0; turn < (period ? MOST_TURNS : 1) && low + shift < range.high; turn++) {
        for (uint32_t i = knots->degree; i <= knots->count; i++) {
            double knot = knots->values[i] + shift;
            if (knot > breaks.items[breaks.count - 1] + near && knot < range.high - near)
                LIST_ADD(task, breaks, knot);
        }
        task_spend(task, knots->count);
        shift += period;
    }
    LIST_ADD(task, breaks, range.high);
    return breaks;
}

static struct spacing sample_spans(struct task *task, const struct knots *knots, double period,
                                   struct interval range, uint32_t fewest_steps) {
    number_list breaks = list_breaks(task, knots, period, range);
    uint32_t spans = breaks.count - 1, steps = knots->degree > 1 ? knots->degree + 1 : 1;
    if (spans * steps < fewest_steps)
        steps = (fewest_steps + spans - 1) / spans;
    struct spacing spacing = spacing_sample_evenly(task, range, spans * steps);
    for (uint32_t i = 0; i < spans * steps; i++) {
        const double *span = &breaks.items[i / steps];
        spacing.parameters[i] = span[0] + (span[1] - span[0]) * (i % steps) / steps;
    }
    pool_free(breaks.items);
    return spacing;
}

static struct spacing sample_angles(struct task *task, struct interval range) {
    double steps = ceil((range.high - range.low) / ANGLE_STEP);
    return spacing_sample_evenly(task, range, fmin(fmax(steps, 2), 16 * MOST_TURNS));
}

struct spacing spacing_sample_curve(struct task *task, const struct curve *curve,
                                    struct interval range) {
    if (curve->spline)
        return sample_spans(task, curve->spline->knots, curve->period, range,
                            curve->spline->knots->degree > 1 || curve->spline->knots->count == 2
                                ? FEWEST_SPLINE_STEPS
                                : 1);
    return spacing_sample_evenly(task, range,
                                 (curve->kind == CURVE_LINE ? 1 : 4) * FEWEST_SPLINE_STEPS);
}

struct spacing spacing_sample_surface(struct task *task, const struct surface *surface, int axis,
                                      struct interval range) {
    const struct knots *knots = surface_knots(surface, axis);
    if (knots)
        return sample_spans(task, knots, surface->period[axis], range, FEWEST_SPLINE_STEPS);
    if (surface_is_straight(surface, axis))
        return spacing_sample_evenly(task, range, 1);
    if (surface_is_elementary(surface) || surface->period[axis])
        return sample_angles(task, range);
    return spacing_sample_evenly(task, range, FEWEST_SPLINE_STEPS);
}

void spacing_finish(struct spacing *spacing) {
    pool_free(spacing->parameters);
    pool_free(spacing->segments);
}

double angle_between(struct point a, struct point b) {
    return atan2(point_length(point_cross(a, b)), point_dot(a, b) + 0.0);
}

static double interpolate(const double *from, const double *to, uint32_t count, double value) {
    uint32_t low = 0, high = count - 2;
    while (low < high) {
        uint32_t middle = (low + high + 1) / 2;
        if (from[middle] <= value)
            low = middle;
        else
            high = middle - 1;
    }
    double width = from[low + 1] - from[low];
    return width > 0 ? to[low] + (to[low + 1] - to[low]) * ((value - from[low]) / width) : to[low];
}

double spacing_segments_at(const struct spacing *spacing, double parameter) {
    return interpolate(spacing->parameters, spacing->segments, spacing->count, parameter);
}

double spacing_parameter_at(const struct spacing *spacing, double segments) {
    return interpolate(spacing->segments, spacing->parameters, spacing->count, segments);
}
