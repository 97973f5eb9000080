#include "renderer/lines/chains/arcs.h"

#include "renderer/base/pair_map.h"
#include "renderer/lines/chains/grid.h"
#include "renderer/lines/chains/known_circles.h"

enum { FEWEST_FITTED_SEGMENTS = 4, MOST_ARC_POINTS = 4096 };

/* Radians. A regular polygon of fewer than 15 sides is meant as one. */
static const float WIDEST_FACET = 0.43f, WIDEST_STEP = 0.2f;
/* Pixels: the error of single precision, and how far an arc's new segments sag. */
static const float ROUNDING = 2e-3f, STEP_SAG = 0.05f;
/* A mesh's corner may miss its circle by this share of a facet's sag. */
static const float FIT_SHARE = 0.02f;

struct arc_finder {
    struct task *task;
    const struct chains *chains;
    const struct ink *ink;
    circle_list circles;
    struct pair_map exact_parts; /* to the instance that has each */
    uint32_t *owners;            /* by point: the circle of the segment that starts there */
    struct chains result;
};

static float miss_of(const struct circle *circle, struct vec2 point) {
    return distance2(point, circle->centre) - circle->radius;
}

/* How badly a segment fits a known circle; infinite if it is not one of its facets. */
static float misfit(const struct arc_finder *finder, const struct circle *circle, struct vec2 from,
                    struct vec2 to) {
    struct vec2 middle = mix2(from, to, 0.5f);
    float band = circle->deviation + finder->ink->simplify_tolerance + 10 * ROUNDING,
          ends = greater(fabsf(miss_of(circle, from)), fabsf(miss_of(circle, to))),
          sag = -miss_of(circle, middle);
    bool runs_round =
        fabsf(dot2(unit2(sub2(to, from)), unit2(sub2(middle, circle->centre)))) < 0.3f;
    return ends <= band && sag <= band && sag > -ROUNDING - circle->bulge &&
                   sag <= finder->ink->greatest_sag && runs_round
               ? ends
               : INFINITY;
}

static void claim_segments(struct arc_finder *finder, struct grid *grid, const uint32_t *instances,
                           uint32_t number) {
    const struct circle *circle = &finder->circles.items[number];
    int steps = (int)clamp(2 * sqrtf(circle->radius), 6, 1000);
    struct vec2 last = {0};
    for (int i = 0; i <= steps; i++) {
        float angle = 2 * M_PI * i / steps;
        struct vec2 at =
            add2(circle->centre, scale2((struct vec2){cosf(angle), sinf(angle)}, circle->radius));
        grid_search(grid, i ? last : at, at, 1.5f + circle->deviation);
        last = at;
        for (size_t k = 0; k < grid->found.count; k++, task_spend(finder->task, 20)) {
            const struct stretch *segment = &grid->stretches.items[grid->found.items[k]];
            uint32_t *owner = &finder->owners[segment->chain];
            if (instances[segment->chain] == circle->instance &&
                misfit(finder, circle, segment->start, segment->end) + ROUNDING <
                    (*owner == NO_INDEX ? INFINITY
                                        : misfit(finder, &finder->circles.items[*owner],
                                                 segment->start, segment->end)))
                *owner = number;
        }
    }
}

/* In the grid, a segment goes by the number of its first point. */
static void match_known_circles(struct arc_finder *finder) {
    const struct chains *chains = finder->chains;
    uint32_t *instances = task_alloc(finder->task, chains->points.count, sizeof *instances);
    struct grid grid;
    grid_init(&grid, finder->task, chains);
    for (size_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        uint32_t instance = pair_map_get(&finder->exact_parts, chain->part, 0);
        for (uint32_t k = chain->first; k + 1 < chain->first + chain->count; k++) {
            instances[k] = instance;
            grid_add(&grid, chains->points.items[k], chains->points.items[k + 1], k);
        }
    }
    for (uint32_t i = 0; i < finder->circles.count; i++)
        claim_segments(finder, &grid, instances, i);
    grid_finish(&grid);
    pool_free(instances);
}

/* A closed chain's numbers wrap round. */
static uint32_t point_number(const struct chain *chain, uint32_t i) {
    return chain->first + (chain->closed ? i % (chain->count - 1) : i);
}

static struct vec2 point_at(const struct arc_finder *finder, const struct chain *chain,
                            uint32_t i) {
    return finder->chains->points.items[point_number(chain, i)];
}

static struct circle circle_through(struct vec2 first, struct vec2 second, struct vec2 third) {
    double ax = (double)second.x - first.x, ay = (double)second.y - first.y,
           bx = (double)third.x - first.x, by = (double)third.y - first.y;
    double aa = ax * ax + ay * ay, bb = bx * bx + by * by, twice = 2 * (ax * by - ay * bx);
    double x = (aa * by - bb * ay) / twice, y = (bb * ax - aa * bx) / twice;
    return (struct circle){{first.x + x, first.y + y}, .radius = hypot(x, y)};
}

/* Simplifying may have made two facets one, so their lengths may differ by that much. */
static bool fit_run(const struct arc_finder *finder, const struct chain *chain, uint32_t first,
                    uint32_t count, struct circle *circle) {
    *circle = circle_through(point_at(finder, chain, first),
                             point_at(finder, chain, first + (count + 1) / 3),
                             point_at(finder, chain, first + 2 * count / 3 + 1));
    float shortest = INFINITY, longest = 0, worst = 0;
    for (uint32_t i = first; i < first + count; i++) {
        float length = distance2(point_at(finder, chain, i), point_at(finder, chain, i + 1));
        shortest = lesser(shortest, length);
        longest = greater(longest, length);
        worst = greater(worst, fabsf(miss_of(circle, point_at(finder, chain, i + 1))));
    }
    task_spend(finder->task, 10 * count);
    float sag = longest * longest / (8 * circle->radius);
    return sag > 5 * ROUNDING && sag <= finder->ink->greatest_sag && longest < 3.1f * shortest &&
           worst < greater(ROUNDING, FIT_SHARE * sag) &&
           (longest < WIDEST_FACET * circle->radius ||
            (sag < finder->ink->simplify_tolerance && longest < circle->radius));
}

/* The most segments from `first`, up to `most`, that fit one circle; 0 if too few do. */
static uint32_t longest_run(const struct arc_finder *finder, const struct chain *chain,
                            uint32_t first, uint32_t most, struct circle *circle) {
    uint32_t count = 0;
    struct circle tried;
    for (uint32_t more = FEWEST_FITTED_SEGMENTS; more > 0;) {
        bool fits = count + more <= most && fit_run(finder, chain, first, count + more, &tried);
        *circle = fits ? tried : *circle;
        count += fits ? more : 0;
        more = fits ? lesser(2 * more, count) : count ? more / 2 : 0;
    }
    return count;
}

/* A closed chain may start within an arc, so it is taken from the end of its first one. */
static void fit_circles(struct arc_finder *finder, const struct chain *chain) {
    const uint32_t segments = chain->count - 1;
    struct circle circle = {0};
    uint32_t start = 0;
    for (uint32_t count = 0; chain->closed && count == 0 && start < segments;
         start += count ? count : 1)
        count = longest_run(finder, chain, start, segments, &circle);
    for (uint32_t i = start; i < start + segments;) {
        uint32_t count = longest_run(finder, chain, i, start + segments - i, &circle);
        for (uint32_t k = i; k < i + count; k++)
            finder->owners[point_number(chain, k)] = finder->circles.count;
        if (count)
            LIST_ADD(finder->task, finder->circles, circle);
        i += count ? count : 1;
    }
}

static const struct circle *owner_at(const struct arc_finder *finder, const struct chain *chain,
                                     uint32_t i) {
    uint32_t owner = finder->owners[point_number(chain, i)];
    return owner == NO_INDEX ? NULL : &finder->circles.items[owner];
}

/* Of a segment that has a circle. */
static float turn_at(const struct arc_finder *finder, const struct chain *chain, uint32_t i) {
    struct vec2 centre = owner_at(finder, chain, i)->centre,
                from = sub2(point_at(finder, chain, i), centre),
                to = sub2(point_at(finder, chain, i + 1), centre);
    return atan2f(cross2(from, to), dot2(from, to));
}

/* Whether the segment after this one goes on round the same circle, which may be listed twice. */
static bool goes_on(const struct arc_finder *finder, const struct chain *chain, uint32_t i) {
    const struct circle *a = owner_at(finder, chain, i), *b = owner_at(finder, chain, i + 1);
    return a && b &&
           distance2(a->centre, b->centre) + fabsf(a->radius - b->radius) < 5 * ROUNDING &&
           (turn_at(finder, chain, i) > 0) == (turn_at(finder, chain, i + 1) > 0);
}

static void add_point(struct arc_finder *finder, struct vec2 at) {
    LIST_ADD(finder->task, finder->result.points, at);
    LIST_ADD(finder->task, finder->result.radii, 0);
}

/* The last point so far is moved onto the circle, and starts the arc. */
static void add_arc(struct arc_finder *finder, const struct circle *circle, double sweep) {
    struct chains *result = &finder->result;
    struct vec2 from = sub2(result->points.items[--result->points.count], circle->centre);
    result->radii.count--;
    double start = atan2f(from.y, from.x),
           step = lesser(WIDEST_STEP, sqrtf(8 * STEP_SAG / circle->radius));
    int steps = (int)fmin(fabs(sweep) / step + 1, MOST_ARC_POINTS);
    for (int i = 0; i <= steps; i++) {
        double angle = start + sweep * i / steps;
        add_point(finder, (struct vec2){circle->centre.x + circle->radius * cos(angle),
                                        circle->centre.y + circle->radius * sin(angle)});
        result->radii.items[result->radii.count - 1] =
            i < steps ? copysignf(circle->radius, sweep) : 0;
    }
}

static void rewrite_chain(struct arc_finder *finder, const struct chain *chain) {
    const uint32_t segments = chain->count - 1;
    struct chains *result = &finder->result;
    struct chain made = *chain;
    uint32_t start = 0;
    while (chain->closed && start < segments && goes_on(finder, chain, start + segments - 1))
        start++;
    made.first = result->points.count;
    add_point(finder, point_at(finder, chain, start));
    for (uint32_t i = start; i < start + segments; i++) {
        const struct circle *circle = owner_at(finder, chain, i);
        if (!circle) {
            add_point(finder, point_at(finder, chain, i + 1));
            continue;
        }
        double sweep = turn_at(finder, chain, i);
        while (i + 1 < start + segments && goes_on(finder, chain, i))
            sweep += turn_at(finder, chain, ++i);
        add_arc(finder, circle, sweep);
    }
    if (chain->closed)
        result->points.items[result->points.count - 1] = result->points.items[made.first];
    made.count = result->points.count - made.first;
    LIST_ADD(finder->task, result->list, made);
}

void chains_find_arcs(struct task *task, struct chains *chains,
                      const struct trace_request *request) {
    const struct mesh *mesh = request->visible->mesh;
    struct arc_finder finder = {task, chains, request->ink, known_circles(task, request->visible),
                                .owners = task_unset_indices(task, chains->points.count)};
    for (uint32_t i = 0; mesh->exact_count && i < mesh->group_count; i++)
        if (mesh->instances[mesh->groups[i].instance].exact.count)
            *pair_map_at(task, &finder.exact_parts, mesh->groups[i].scene_part, 0) =
                mesh->groups[i].instance;
    if (finder.circles.count && chains->list.count)
        match_known_circles(&finder);
    for (size_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        if (chain->count > FEWEST_FITTED_SEGMENTS &&
            pair_map_get(&finder.exact_parts, chain->part, 0) == NO_INDEX)
            fit_circles(&finder, chain);
        if (chain->count > 1)
            rewrite_chain(&finder, chain);
    }
    pool_free(finder.circles.items);
    pool_free(finder.owners);
    pair_map_finish(&finder.exact_parts);
    chains_finish(chains);
    *chains = finder.result;
}
