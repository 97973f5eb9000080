#include "renderer/import/brep/geometry/projection.h"

enum { MOST_NEWTON_STEPS = 40, MOST_HALVINGS = 8, SEEDS_TRIED = 6, MOST_SEEDS = 8000 };

/* A point this near, as a share of the way to the seeds round it, has found its place. */
static const double ON_SURFACE = 2e-3;

static double within(double t, struct interval domain, double period) {
    return period ? t : fmin(fmax(t, domain.low), domain.high);
}

/* Gauss-Newton steps along one direction. */
static double step_along(struct point tangent, struct point miss) {
    double square = point_dot(tangent, tangent);
    return square > 0 ? point_dot(tangent, miss) / square : 0;
}

static double refine_on_curve(const struct curve *curve, struct point point, double t,
                              double *distance) {
    struct jet jet = curve_at(curve, t);
    *distance = point_distance(jet.at, point);
    double share = 1;
    for (int i = 0; i < MOST_NEWTON_STEPS && share > 0.01; i++) {
        double step = share * step_along(jet.along[0], point_sub(point, jet.at));
        double next = within(t + step, curve->domain, curve->period);
        struct jet tried = curve_at(curve, next);
        bool nearer = point_distance(tried.at, point) < *distance;
        share = nearer ? 1 : share / 4;
        if (nearer) {
            t = next;
            jet = tried;
            *distance = point_distance(jet.at, point);
        }
    }
    return t;
}

/* Each sample that is nearer than both of its neighbours is a seed. */
static double project_on_spline(struct task *task, const struct curve *curve, struct point point) {
    struct spacing samples = spacing_sample_curve(task, curve, knots_domain(curve->spline->knots));
    double *distances = samples.segments, best = samples.parameters[0], least = INFINITY, distance;
    for (uint32_t i = 0; i < samples.count; i++, task_spend(task, 50))
        distances[i] = point_distance(curve_at(curve, samples.parameters[i]).at, point);
    for (uint32_t i = 0; i < samples.count; i++) {
        if ((i > 0 && distances[i - 1] < distances[i]) ||
            (i + 1 < samples.count && distances[i + 1] < distances[i]))
            continue;
        double t = refine_on_curve(curve, point, samples.parameters[i], &distance);
        best = distance < least ? t : best;
        least = fmin(least, distance);
        task_spend(task, 500);
    }
    spacing_finish(&samples);
    return best;
}

double curve_project(struct task *task, const struct curve *curve, struct point point) {
    struct point own = axes_coordinates(&curve->axes, point);
    switch (curve->kind) {
    case CURVE_LINE:
        return own.x / curve->a;
    case CURVE_ELLIPSE:
        return atan2(own.y / curve->b, own.x / curve->a);
    case CURVE_HYPERBOLA:
        return asinh(own.y / curve->b);
    case CURVE_PARABOLA:
        return own.y / (2 * curve->a);
    default:
        return project_on_spline(task, curve, point);
    }
}

void elementary_project(const struct surface *surface, struct point point, double uv[2]) {
    struct point own = axes_coordinates(&surface->axes, point);
    if (surface->kind == SURFACE_PLANE) {
        uv[0] = own.x;
        uv[1] = own.y;
        return;
    }
    double out = sqrt(own.x * own.x + own.y * own.y) - surface->radius, slope = surface->slope;
    uv[0] = atan2(own.y, own.x);
    uv[1] = surface->kind <= SURFACE_CONE ? (own.z + out * slope) / (1 + slope * slope)
                                          : atan2(own.z, out);
}

static struct projection try_parameters(const struct surface *surface, struct point point, double u,
                                        double v) {
    struct projection tried = {.uv = {u, v}};
    tried.jet = surface_at(surface, tried.uv);
    tried.distance = point_distance(tried.jet.at, point);
    return tried;
}

/*
 * Solves the normal equations of S + ∂u du + ∂v dv = point. Where that would leave the domain, or
 * has no one answer, as at a pole, the parameters move one at a time.
 */
static void find_step(const struct surface *surface, const struct projection *at,
                      struct point point, double step[2]) {
    const struct point *along = at->jet.along, miss = point_sub(point, at->jet.at);
    double e = point_dot(along[0], along[0]), f = point_dot(along[0], along[1]),
           g = point_dot(along[1], along[1]), determinant = e * g - f * f;
    double pulls[2] = {point_dot(along[0], miss), point_dot(along[1], miss)};
    if (!(determinant > 1e-14 * e * g && fmin(e, g) > 1e-20 * fmax(e, g))) {
        step[g > e] = step_along(along[g > e], miss);
        step[g <= e] = 0;
        return;
    }
    step[0] = (g * pulls[0] - f * pulls[1]) / determinant;
    step[1] = (e * pulls[1] - f * pulls[0]) / determinant;
    for (int axis = 0; axis < 2; axis++) {
        double wanted = at->uv[axis] + step[axis];
        double reached = within(wanted, surface->domain[axis], surface->period[axis]);
        if (reached == wanted)
            continue;
        step[axis] = reached - at->uv[axis];
        step[!axis] = step_along(along[!axis], point_step(miss, along[axis], -step[axis]));
        return;
    }
}

static struct projection refine_on_surface(const struct projector *projector, struct point point,
                                           struct projection at) {
    const struct surface *surface = projector->surface;
    at.distance = point_distance(at.jet.at, point);
    const double enough = 1e-7 * at.distance;
    for (int i = 0, halvings = 0; i < MOST_NEWTON_STEPS && halvings < MOST_HALVINGS; i++) {
        double step[2] = {0}, uv[2];
        find_step(surface, &at, point, step);
        struct point move =
            point_step(point_scale(at.jet.along[0], step[0]), at.jet.along[1], step[1]);
        if (point_length(move) <= fmax(enough, 1e-2 * fabs(at.distance - fabs(surface->offset))))
            break;
        for (int axis = 0; axis < 2; axis++)
            uv[axis] = within(at.uv[axis] + ldexp(step[axis], -halvings), surface->domain[axis],
                              surface->period[axis]);
        struct projection tried = try_parameters(surface, point, uv[0], uv[1]);
        halvings = tried.distance < at.distance ? 0 : halvings + 1;
        at = halvings ? at : tried;
        task_spend(projector->task, 100);
    }
    at.distance = point_distance(offset_position(surface, &at.jet), point);
    return at;
}

static void thin_samples(struct spacing *samples) {
    samples->count = (samples->count + 1) / 2;
    for (size_t i = 0; i < samples->count; i++)
        samples->parameters[i] = samples->parameters[2 * i];
}

static struct projection seed_at(const struct surface *surface, const struct seed_grid *grid,
                                 uint32_t number) {
    const struct spacing *samples = grid->samples;
    return try_parameters(surface, (struct point){0},
                          samples[0].parameters[number / samples[1].count],
                          samples[1].parameters[number % samples[1].count]);
}

struct seed_grid seed_grid_create(struct task *task, const struct surface *surface) {
    struct seed_grid grid;
    struct spacing *samples = grid.samples;
    for (int axis = 0; axis < 2; axis++)
        samples[axis] = surface_is_straight(surface, axis)
                            ? spacing_sample_evenly(task, surface->domain[axis], 8)
                            : spacing_sample_surface(task, surface, axis, surface->domain[axis]);
    while ((uint64_t)samples[0].count * samples[1].count > MOST_SEEDS)
        thin_samples(&samples[samples[1].count > samples[0].count]);
    uint32_t count = samples[0].count * samples[1].count;
    grid.points = task_alloc(task, count, sizeof *grid.points);
    for (uint32_t i = 0; i < count; i++, task_spend(task, 100))
        grid.points[i] = seed_at(surface, &grid, i).jet.at;
    return grid;
}

struct seed {
    uint32_t number;
    double square; /* of its distance */
};

/* Of seeds in one place, as at a pole, only the first is kept. */
static void find_nearest_seeds(const struct seed_grid *grid, struct point point,
                               struct seed nearest[SEEDS_TRIED]) {
    uint32_t count = grid->samples[0].count * grid->samples[1].count;
    for (int i = 0; i < SEEDS_TRIED; i++)
        nearest[i] = (struct seed){0, INFINITY};
    for (uint32_t number = 0; number < count; number++) {
        struct point miss = point_sub(grid->points[number], point);
        double square = point_dot(miss, miss);
        int rank = SEEDS_TRIED;
        while (rank > 0 && square < nearest[rank - 1].square * (1 + 1e-6))
            rank--;
        if (rank == SEEDS_TRIED || square > nearest[rank].square * (1 - 1e-6))
            continue;
        for (int i = SEEDS_TRIED - 1; i > rank; i--)
            nearest[i] = nearest[i - 1];
        nearest[rank] = (struct seed){number, square};
    }
}

/* Several seeds are tried, since the nearest may be on the next turn of a thread or a spring. */
static struct projection search_surface(struct projector *projector, struct point point,
                                        struct projection best) {
    const struct surface *surface = projector->surface;
    const struct seed_grid *grid = surface->seeds ? surface->seeds : &projector->own;
    struct seed nearest[SEEDS_TRIED];
    if (!grid->points)
        projector->own = seed_grid_create(projector->task, surface);
    find_nearest_seeds(grid, point, nearest);
    task_spend(projector->task, MOST_SEEDS);
    for (int i = 0; i < SEEDS_TRIED; i++) {
        struct projection found =
            refine_on_surface(projector, point, seed_at(surface, grid, nearest[i].number));
        if (!(found.distance >= best.distance / 2))
            best = found;
        if (best.distance < ON_SURFACE * sqrt(nearest[SEEDS_TRIED - 1].square))
            break;
    }
    return best;
}

struct projection surface_project(struct projector *projector, struct point point,
                                  const struct projection *near) {
    const struct surface *surface = projector->surface;
    struct projection found = {.distance = INFINITY};
    if (surface_is_elementary(surface)) {
        elementary_project(surface, point, found.uv);
        found.jet = surface_at(surface, found.uv);
        found.distance = point_distance(offset_position(surface, &found.jet), point);
        return found;
    }
    if (near) {
        found = refine_on_surface(projector, point, *near);
        if (found.distance <=
            2 * near->distance + 1e-3 * point_distance(near->jet.at, found.jet.at))
            return found;
    }
    return search_surface(projector, point, found);
}

void projector_finish(struct projector *projector) {
    for (int axis = 0; axis < 2; axis++)
        spacing_finish(&projector->own.samples[axis]);
    pool_free(projector->own.points);
}
