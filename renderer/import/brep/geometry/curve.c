#include "renderer/import/brep/geometry/curve.h"

struct curve curve_through(struct point from, struct point to) {
    return (struct curve){CURVE_LINE,
                          {from, {.u = point_unit(point_sub(to, from))}},
                          point_distance(from, to),
                          .domain = {0, 1}};
}

struct curve curve_of_spline(const struct spline *spline) {
    struct interval domain = knots_domain(&spline->knots[0]);
    return (struct curve){CURVE_SPLINE, .spline = spline, .domain = domain,
                          .period = spline_is_closed(spline, 0) ? domain.high - domain.low : 0};
}

static struct jet in_plane(const struct curve *curve, double x, double y, double dx, double dy) {
    return (struct jet){point_add(curve->axes.origin, axes_direction(&curve->axes, x, y, 0)),
                        {axes_direction(&curve->axes, dx, dy, 0)}};
}

struct jet curve_at(const struct curve *curve, double t) {
    const double a = curve->a, b = curve->b;
    switch (curve->kind) {
    case CURVE_LINE:
        return in_plane(curve, a * t, 0, a, 0);
    case CURVE_ELLIPSE:
        return in_plane(curve, a * cos(t), b * sin(t), -a * sin(t), b * cos(t));
    case CURVE_HYPERBOLA:
        return in_plane(curve, a * cosh(t), b * sinh(t), a * sinh(t), b * cosh(t));
    case CURVE_PARABOLA:
        return in_plane(curve, a * t * t, 2 * a * t, 2 * a * t, 2 * a);
    default:
        return spline_at(curve->spline,
                         wrap_parameter(t, knots_domain(curve->spline->knots).low, curve->period),
                         0);
    }
}

double curve_end_after(const struct curve *curve, double start, double end, bool forwards) {
    double sign = forwards ? 1 : -1, span = wrap_parameter(sign * (end - start), 0, curve->period);
    return curve->period ? start + sign * (span > 1e-9 * curve->period ? span : curve->period)
                         : end;
}
