#include "renderer/import/brep/geometry/surface.h"

static const struct interval ENDLESS = {-INFINITY, INFINITY}, ROUND = {-M_PI, M_PI};

static void set_domain(struct surface *surface, int axis, struct interval domain, bool closed) {
    surface->domain[axis] = domain;
    surface->period[axis] = closed ? domain.high - domain.low : 0;
}

static void follow_profile(struct surface *surface, int axis) {
    surface->domain[axis] = surface->profile->domain;
    surface->period[axis] = surface->profile->period;
}

/* A torus whose tube reaches its axis ends there, in two poles. */
static void find_torus_domain(struct surface *surface) {
    double reach = -surface->radius / surface->minor, pole = acos(fmax(reach, -1));
    set_domain(surface, 1, (struct interval){-pole, pole}, reach < -1 - 1e-6);
}

void surface_find_domain(struct surface *surface) {
    enum surface_kind kind = surface->kind;
    set_domain(surface, 0, kind == SURFACE_PLANE ? ENDLESS : ROUND, kind != SURFACE_PLANE);
    set_domain(surface, 1, ENDLESS, false);
    if (kind == SURFACE_CONE)
        *(surface->slope > 0 ? &surface->domain[1].low : &surface->domain[1].high) =
            -surface->radius / surface->slope;
    if (kind == SURFACE_SPHERE || kind == SURFACE_TORUS)
        find_torus_domain(surface);
    if (kind == SURFACE_REVOLUTION || kind == SURFACE_EXTRUSION)
        follow_profile(surface, kind == SURFACE_REVOLUTION);
    for (int axis = 0; kind == SURFACE_SPLINE && axis < 2; axis++)
        set_domain(surface, axis, knots_domain(&surface->spline->knots[axis]),
                   spline_is_closed(surface->spline, axis));
}

void surface_bound_near(struct surface *surface, struct point middle, double size) {
    const struct curve *profile = surface->profile;
    if (!profile)
        return;
    struct interval *along = &surface->domain[surface->kind == SURFACE_REVOLUTION];
    if (!isfinite(along->high - along->low)) {
        double reach =
            point_distance(profile->axes.origin, middle) + size +
            (surface->kind == SURFACE_REVOLUTION ? 2 * point_distance(surface->axes.origin, middle)
                                                 : 0);
        double end =
            profile->kind == CURVE_LINE ? reach / profile->a : 1 + asinh(reach / profile->a);
        *along = (struct interval){-end, end};
    }
    if (surface->kind != SURFACE_EXTRUSION)
        return;
    surface->domain[1] = (struct interval){INFINITY, -INFINITY};
    for (int i = 0; i <= 16; i++) {
        struct point on = curve_at(profile, along->low + (along->high - along->low) * i / 16).at;
        double v = point_dot(point_sub(middle, on), surface->axes.basis.w);
        surface->domain[1].low = fmin(surface->domain[1].low, v - 2 * size);
        surface->domain[1].high = fmax(surface->domain[1].high, v + 2 * size);
    }
}

static const struct curve *profile_along(const struct surface *surface, int axis) {
    return surface->kind == (axis ? SURFACE_REVOLUTION : SURFACE_EXTRUSION) ? surface->profile
                                                                            : NULL;
}

const struct knots *surface_knots(const struct surface *surface, int axis) {
    const struct curve *profile = profile_along(surface, axis);
    if (surface->kind == SURFACE_SPLINE)
        return &surface->spline->knots[axis];
    return profile && profile->spline ? profile->spline->knots : NULL;
}

bool surface_is_straight(const struct surface *surface, int axis) {
    return surface->kind == SURFACE_PLANE ||
           (axis == 1 && (surface->kind <= SURFACE_CONE || surface->kind == SURFACE_EXTRUSION));
}

/* A point and its derivative, in the surface's own axes, turned about the third. */
static struct jet turned(const struct axes *axes, double angle, struct point at,
                         struct point slope) {
    double c = cos(angle), s = sin(angle), x = c * at.x - s * at.y, y = s * at.x + c * at.y;
    return (struct jet){
        point_add(axes->origin, axes_direction(axes, x, y, at.z)),
        {axes_direction(axes, -y, x, 0),
         axes_direction(axes, c * slope.x - s * slope.y, s * slope.x + c * slope.y, slope.z)}};
}

static struct jet swept_at(const struct surface *surface, double u, double v) {
    const struct axes *axes = &surface->axes;
    struct jet jet = curve_at(surface->profile, surface->kind == SURFACE_EXTRUSION ? u : v);
    if (surface->kind == SURFACE_EXTRUSION)
        return (struct jet){point_step(jet.at, axes->basis.w, v), {jet.along[0], axes->basis.w}};
    return turned(axes, u, axes_coordinates(axes, jet.at),
                  basis_coordinates(&axes->basis, jet.along[0]));
}

struct jet surface_at(const struct surface *surface, const double uv[2]) {
    const struct axes *axes = &surface->axes;
    const double u = uv[0], v = uv[1], minor = surface->minor;
    switch (surface->kind) {
    case SURFACE_PLANE:
        return (struct jet){point_add(axes->origin, axes_direction(axes, u, v, 0)),
                            {axes->basis.u, axes->basis.v}};
    case SURFACE_CYLINDER:
    case SURFACE_CONE:
        return turned(axes, u, (struct point){surface->radius + v * surface->slope, 0, v},
                      (struct point){surface->slope, 0, 1});
    case SURFACE_SPHERE:
    case SURFACE_TORUS:
        return turned(axes, u, (struct point){surface->radius + minor * cos(v), 0, minor * sin(v)},
                      (struct point){-minor * sin(v), 0, minor * cos(v)});
    case SURFACE_SPLINE:
        return spline_at(surface->spline,
                         wrap_parameter(u, surface->domain[0].low, surface->period[0]),
                         wrap_parameter(v, surface->domain[1].low, surface->period[1]));
    default:
        return swept_at(surface, u, v);
    }
}

struct point jet_normal(const struct jet *jet) {
    struct point normal = point_cross(jet->along[0], jet->along[1]);
    double squares =
        point_dot(jet->along[0], jet->along[0]) + point_dot(jet->along[1], jet->along[1]);
    double length = point_length(normal);
    return length > 1e-9 * squares ? point_scale(normal, 1 / length) : (struct point){0};
}
