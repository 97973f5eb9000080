#include "renderer/assembly/solids/overlap.h"

/* Of the smaller radius, and of the lesser thickness. */
static const double LEAST_TOLERANCE = 0.004, MOST_OF_THICKNESS = 0.2;
/* A face that leans less than this from the motion slides, and pushes nothing. */
static const float LEADING_COSINE = 0.02f;

static double thickness_of(const struct solid *solid) {
    const struct sampled_surface *surface = &solid->shape->surface;
    return solid->scale * fmax(2 * surface->volume / (surface->area + 1e-30), 1e-3);
}

double solids_tolerance(const struct solid *a, const struct solid *b) {
    double smaller = fmin(a->scale, b->scale);
    return fmin(a->scale * a->shape->surface.sag + b->scale * b->shape->surface.sag,
                0.02 * smaller) +
           fmin(LEAST_TOLERANCE * smaller,
                MOST_OF_THICKNESS * fmin(thickness_of(a), thickness_of(b)));
}

static bool walk_next_probe(struct box_walk *walk, const struct solid *solid,
                            const struct probe **probe) {
    for (uint32_t number; box_walk_next(walk, &number);) {
        *probe = &solid->shape->surface.probes.items[number];
        if (box_walk_meets(walk, &(struct box3){(*probe)->at, (*probe)->at}))
            return true;
    }
    return false;
}

void touches_add(struct task *task, struct touches *touches, const struct solid *own,
                 const struct solid *other, double reach) {
    struct bounds box = bounds_shifted(other->bounds, (struct point){0, 0, 0}, reach);
    struct box_walk walk = solid_walk_probes(own, &box, point_of_axis(0), 0);
    double tolerance = solids_tolerance(own, other);
    struct crossings crossings;
    for (const struct probe *probe; walk_next_probe(&walk, own, &probe); task_spend(task, 200)) {
        struct touch touch = {solid_point(own, probe->at), solid_direction(own, probe->normal),
                              probe->area * own->scale * own->scale, 0};
        solid_cross(other, touch.at, touch.normal, &crossings);
        int i = 0;
        while (i < crossings.count && crossings.at[i + 1] < -tolerance)
            i += 2;
        if (i == crossings.count || crossings.at[i] > reach)
            continue;
        double behind = -crossings.at[i], ahead = crossings.at[i + 1], most = fmin(behind, ahead);
        touches->shared_area += behind > tolerance ? touch.area : 0;
        if (most > touches->depth)
            touches->depth =
                fmax(touches->depth, solid_distance(other, touch.at, touches->depth, most));
        touch.gap = fmax(-behind, 0);
        if (ahead > tolerance || ahead > behind)
            LIST_ADD(task, touches->each, touch);
    }
}

/* Whether a point goes deeper than the allowance between two crossings. */
static bool goes_deep(const struct solid *fixed, struct point origin, const struct sweep *sweep,
                      double enter, double leave) {
    static const double shares[] = {0.5, 0.15, 0.85};
    double from = fmax(enter + sweep->allowance, 0),
           to = fmin(leave - sweep->allowance, sweep->length);
    for (int i = 0; from < to && i < 3; i++) {
        struct point at = point_step(origin, sweep->direction, from + shares[i] * (to - from));
        if (solid_distance(fixed, at, sweep->allowance, sweep->allowance) >= sweep->allowance)
            return true;
    }
    return false;
}

static double sweep_probes(const struct solid *moving, const struct solid *fixed,
                           struct sweep sweep, uint64_t *rays) {
    struct bounds box = bounds_shifted(fixed->bounds, point_scale(sweep.start, -1), 0);
    struct box_walk walk =
        solid_walk_probes(moving, &box, point_scale(sweep.direction, -1), sweep.length);
    struct vec3 way = solid_own_direction(moving, sweep.direction);
    struct crossings crossings;
    double stop = INFINITY;
    for (const struct probe *probe; walk_next_probe(&walk, moving, &probe);) {
        float facing = dot3(probe->normal, way);
        if ((moving->shape->surface.is_wound ? facing : fabsf(facing)) < LEADING_COSINE)
            continue;
        struct point origin = point_add(solid_point(moving, probe->at), sweep.start);
        solid_cross(fixed, origin, sweep.direction, &crossings);
        ++*rays;
        for (int i = 0; i < crossings.count && crossings.at[i] < stop; i += 2)
            if (goes_deep(fixed, origin, &sweep, crossings.at[i], crossings.at[i + 1]))
                stop = fmax(crossings.at[i], 0);
        if (stop < (sweep.finds_first ? sweep.allowance : INFINITY))
            break;
    }
    return stop;
}

double solid_sweep(const struct solid *moving, const struct solid *fixed, struct sweep sweep,
                   uint64_t *rays) {
    double stop = sweep_probes(moving, fixed, sweep, rays);
    if (stop < (sweep.finds_first ? sweep.allowance : INFINITY))
        return stop;
    sweep.start = point_scale(sweep.start, -1);
    sweep.direction = point_scale(sweep.direction, -1);
    return fmin(stop, sweep_probes(fixed, moving, sweep, rays));
}
