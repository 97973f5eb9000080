#include "renderer/import/brep/edges.h"

#include "renderer/import/brep/geometry/projection.h"

/* Most edges are the whole of their spline, which needs no search. */
static bool spans_spline(struct brep_edge *edge, struct point start, struct point end,
                         bool forwards) {
    const struct spline *spline = edge->curve.spline;
    const struct interval domain = knots_domain(spline->knots);
    edge->ends[!forwards] = domain.low;
    edge->ends[forwards] = domain.high;
    struct point first = spline_at(spline, edge->ends[0], 0).at,
                 last = spline_at(spline, edge->ends[1], 0).at,
                 middle = spline_at(spline, (domain.low + domain.high) / 2, 0).at;
    double miss = point_distance(first, start) + point_distance(last, end);
    bool is_ring = edge->vertices[0] == edge->vertices[1];
    return (is_ring && !edge->curve.period) || miss < 1e-4 * point_distance(first, middle);
}

void edge_find_ends(struct task *task, struct brep_edge *edge, const struct point *vertices,
                    bool forwards) {
    const struct curve *curve = &edge->curve;
    const struct point start = vertices[edge->vertices[0]], end = vertices[edge->vertices[1]];
    if (curve->spline && spans_spline(edge, start, end, forwards))
        return;
    edge->ends[0] = curve_project(task, curve, start);
    edge->ends[1] =
        curve_end_after(curve, edge->ends[0], curve_project(task, curve, end), forwards);
}

/* One of an edge's faces, as it is followed along the edge. */
struct side {
    struct surface surface;
    struct projector projector;
    struct projection last;
    bool has_begun;
};

static struct point side_normal(struct side *side, struct point point) {
    if (side->surface.kind == SURFACE_PLANE)
        return (struct point){0};
    side->last = surface_project(&side->projector, point, side->has_begun ? &side->last : NULL);
    side->has_begun = true;
    return jet_normal(&side->last.jet);
}

static void begin_side(struct task *task, struct side *side, const struct surface *surface,
                       const struct curve *curve, struct interval range) {
    struct point middle = curve_at(curve, (range.low + range.high) / 2).at;
    *side = (struct side){.surface = surface ? *surface : (struct surface){.kind = SURFACE_PLANE}};
    side->projector = (struct projector){.task = task, .surface = &side->surface};
    surface_bound_near(&side->surface, middle,
                       2 * point_distance(middle, curve_at(curve, range.low).at));
}

struct edge_sample {
    struct point at, directions[3]; /* the tangent, and the normals of the two sides */
};

/* The samples keep off the very ends, as an apex has no one normal. */
static struct spacing measure_curve(struct task *task, const struct curve *curve,
                                    struct interval range, const struct surface *const sides[2],
                                    const struct segment_limits *limits) {
    struct spacing spacing = spacing_sample_curve(task, curve, range);
    const double inset = 1e-4 * (range.high - range.low);
    struct edge_sample last = {0};
    struct side beside[2];
    for (int k = 0; k < 2; k++)
        begin_side(task, &beside[k], sides[k], curve, range);
    for (uint32_t i = 0; i < spacing.count; i++, task_spend(task, 100)) {
        struct jet jet = curve_at(
            curve, fmin(fmax(spacing.parameters[i], range.low + inset), range.high - inset));
        struct edge_sample sample = {jet.at,
                                     {point_unit(jet.along[0]), side_normal(&beside[0], jet.at),
                                      side_normal(&beside[1], jet.at)}};
        double turn = 0;
        for (int k = 0; k < 3; k++)
            turn = fmax(turn, angle_between(last.directions[k], sample.directions[k]));
        if (i > 0)
            spacing.segments[i] = spacing.segments[i - 1] + 1e-6 +
                                  segments_for(limits, point_distance(last.at, sample.at), turn);
        last = sample;
    }
    for (int k = 0; k < 2; k++)
        projector_finish(&beside[k].projector);
    return spacing;
}

/* A whole circle has a multiple of four segments, so that it reaches its bounds. */
static struct spacing measure_ellipse(struct task *task, const struct curve *curve,
                                      struct interval range, const struct segment_limits *limits) {
    double radius = fmax(curve->a, curve->b);
    double quarter = whole_segments(segments_for(limits, radius * M_PI_2, M_PI_2));
    struct spacing spacing = spacing_sample_evenly(task, range, 1);
    spacing.segments[1] = quarter * (range.high - range.low) / M_PI_2;
    return spacing;
}

/* Every corner is kept. */
static struct spacing measure_polyline(struct task *task, const struct curve *curve,
                                       struct interval range) {
    struct spacing spacing = spacing_sample_curve(task, curve, range);
    for (uint32_t i = 0; i < spacing.count; i++)
        spacing.segments[i] = i;
    return spacing;
}

static struct spacing measure_edge(struct task *task, const struct brep_edge *edge,
                                   const struct surface *const sides[2],
                                   const struct segment_limits *limits) {
    const struct curve *curve = &edge->curve;
    struct interval range = {fmin(edge->ends[0], edge->ends[1]),
                             fmax(edge->ends[0], edge->ends[1])};
    const struct knots *knots = curve->spline ? curve->spline->knots : &(struct knots){0};
    bool may_twist = (sides[0] && !surface_is_elementary(sides[0])) ||
                     (sides[1] && !surface_is_elementary(sides[1]));
    if ((curve->kind == CURVE_LINE || knots->count == 2) && !may_twist)
        return spacing_sample_evenly(task, range, 1);
    if (curve->kind == CURVE_ELLIPSE)
        return measure_ellipse(task, curve, range, limits);
    if (knots->degree == 1 && knots->count > 2)
        return measure_polyline(task, curve, range);
    return measure_curve(task, curve, range, sides, limits);
}

struct edge_points edge_divide(struct task *task, const struct brep *brep,
                               const struct brep_edge *edge, const struct surface *const sides[2],
                               const struct segment_limits *limits) {
    struct spacing spacing = measure_edge(task, edge, sides, limits);
    double total = spacing_total(&spacing), wanted = whole_segments(total);
    task_check_triangles(task, fmin(wanted, 0x1p62));
    uint32_t count = fmin(wanted, 1 << 24);
    struct edge_points divided = {task_alloc(task, count + 1, sizeof(struct point)), count + 1};
    for (uint32_t i = 1; i < count; i++, task_spend(task, 50)) {
        uint32_t step = edge->ends[0] < edge->ends[1] ? i : count - i;
        divided.points[i] =
            curve_at(&edge->curve, spacing_parameter_at(&spacing, total * step / count)).at;
    }
    divided.points[0] = brep->vertices.items[edge->vertices[0]];
    divided.points[count] = brep->vertices.items[edge->vertices[1]];
    spacing_finish(&spacing);
    return divided;
}
