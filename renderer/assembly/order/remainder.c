#include "renderer/assembly/order/remainder.h"

#include <string.h>

#include "renderer/assembly/order/joints.h"

enum { MOST_TRIALS = 2000, HEADINGS_TRIED = 8 };

struct cut_search {
    const struct remainder *rest;
    uint32_t *reached, clock;
    bool *is_support;
    bool only_bearing;
};

/* Hopcroft and Tarjan's cut vertices. Returns the earliest unit that can be reached from below. */
static uint32_t visit(struct cut_search *search, uint32_t unit, bool is_root) {
    const struct remainder *rest = search->rest;
    uint32_t earliest = search->reached[unit] = search->clock++, parted = 0;
    EACH (body, rest->units.items[unit].bodies)
        EACH (contact, rest->product->bodies[*body].contacts) {
            if (!rest->present[contact->other] ||
                (search->only_bearing && !contact->interface->bears))
                continue;
            uint32_t other = rest->unit_of[contact->other], low = search->reached[other];
            if (low == NO_INDEX)
                parted += (low = visit(search, other, false)) >= search->reached[unit];
            earliest = low < earliest ? low : earliest;
            task_spend(rest->product->task, 2);
        }
    search->is_support[unit] |= parted > is_root;
    return earliest;
}

bool *remainder_find_supports(const struct remainder *rest) {
    struct task *task = rest->product->task;
    bool *is_support = task_zeroed(task, rest->units.count, sizeof *is_support);
    for (int only_bearing = 0; only_bearing < 2; only_bearing++) {
        struct cut_search search = {rest, task_unset_indices(task, rest->units.count), 0,
                                    is_support, only_bearing};
        visit(&search, rest->base, true);
        for (uint32_t unit = 0; unit < rest->units.count; unit++)
            if (remainder_has(rest, unit) && search.reached[unit] == NO_INDEX)
                visit(&search, unit, true);
        pool_free(search.reached);
    }
    return is_support;
}

static double firmness_of(const struct product *product, uint32_t body,
                          const struct contact *contact) {
    const double fit = 4, graze = 0.01;
    bool is_screwed = false;
    EACH (screw, product->bodies[contact->other].after)
        is_screwed |= list_has(product->bodies[*screw].before, body);
    return contact->interface->area * (contact->interface->is_fit || is_screwed ? fit : 1) *
           (contact->interface->bears ? 1 : graze);
}

/* Prim's method. A screw carries nothing. */
uint32_t *remainder_find_carriers(const struct remainder *rest) {
    const struct product *product = rest->product;
    uint32_t *carriers = task_unset_indices(product->task, rest->units.count);
    double *firmness = task_zeroed(product->task, rest->units.count, sizeof *firmness);
    index_list edge = {0};
    for (uint32_t unit = rest->base; unit != NO_INDEX;) {
        firmness[unit] = INFINITY;
        EACH (body, rest->units.items[unit].bodies)
            EACH (contact, product->bodies[*body].contacts) {
                uint32_t other = rest->unit_of[contact->other];
                if (other == NO_INDEX || product->bodies[*body].kind == ITEM_SCREW ||
                    isinf(firmness[other]) ||
                    !clearly_exceeds(firmness_of(product, *body, contact), firmness[other]))
                    continue;
                if (carriers[other] == NO_INDEX)
                    LIST_ADD(product->task, edge, other);
                firmness[other] = firmness_of(product, *body, contact);
                carriers[other] = unit;
            }
        uint32_t *best = edge.count ? edge.items : NULL;
        EACH (each, edge)
            best = clearly_exceeds(firmness[*each], firmness[*best]) ? each : best;
        task_spend(product->task, 2 * edge.count);
        unit = best ? *best : NO_INDEX;
        if (best)
            *best = edge.items[--edge.count];
    }
    pool_free(firmness);
    pool_free(edge.items);
    return carriers;
}

/* Bodies that are taken out of the remainder, a unit at a time, for as long as a trial lasts. */
struct closure {
    struct remainder *rest;
    index_list bodies;
    uint32_t step;
    size_t most;
    bool has_failed;
    bool *attached; /* by body: it was connected to the base before the trial */
};

static void take(struct closure *closure, uint32_t body) {
    struct remainder *rest = closure->rest;
    if (!rest->present[body] || closure->has_failed)
        return;
    const struct unit *unit = &rest->units.items[rest->unit_of[body]];
    closure->has_failed = rest->unit_of[body] == rest->base || unit->step != closure->step ||
                          closure->bodies.count + unit->bodies.count > closure->most;
    list_append(rest->product->task, &closure->bodies, unit->bodies);
    list_mark(unit->bodies, rest->present, false);
}

/* By body: whether contacts among those that `among` marks lead to it from `from`. */
static bool *spread(const struct product *product, index_list from, const bool *among) {
    bool *reached = task_zeroed(product->task, product->count, sizeof *reached);
    index_list queue = {0};
    list_append(product->task, &queue, from);
    list_mark(from, reached, true);
    for (size_t i = 0; i < queue.count; i++)
        EACH (contact, product->bodies[queue.items[i]].contacts)
            if (among[contact->other] && !reached[contact->other]) {
                reached[contact->other] = true;
                LIST_ADD(product->task, queue, contact->other);
            }
    task_spend(product->task, product->count + 20 * queue.count);
    pool_free(queue.items);
    return reached;
}

static bool *attached_to_base(const struct remainder *rest) {
    return spread(rest->product, rest->units.items[rest->base].bodies, rest->present);
}

static void take_stranded(struct closure *closure) {
    bool *attached = attached_to_base(closure->rest);
    for (uint32_t body = 0; body < closure->rest->product->count; body++)
        if (closure->attached[body] && !attached[body])
            take(closure, body);
    pool_free(attached);
}

/* Takes whatever is in the way of what has been taken, or is joined to it, until nothing is. */
static void close_along(struct closure *closure, uint32_t heading) {
    const struct product *product = closure->rest->product;
    for (size_t i = 0; i < closure->bodies.count && !closure->has_failed; i++) {
        uint32_t index = closure->bodies.items[i], blocker;
        const struct body *body = &product->bodies[index];
        EACH (later, body->after)
            take(closure, *later);
        EACH (earlier, body->before)
            take(closure, *earlier);
        struct passage passage = {list_of_one(&index), closure->rest->present, .heading = heading};
        while (!closure->has_failed && (blocker = blocking_first(product, &passage)) != NO_INDEX)
            take(closure, blocker);
        if (i + 1 == closure->bodies.count && !closure->has_failed)
            take_stranded(closure);
    }
}

static bool is_connected(const struct product *product, index_list bodies) {
    bool *among = task_zeroed(product->task, product->count, sizeof *among), connected = true;
    list_mark(bodies, among, true);
    bool *reached = spread(product, list_of_one(bodies.items), among);
    EACH (body, bodies)
        connected &= reached[*body];
    pool_free(among);
    pool_free(reached);
    return connected;
}

/* Keeps in `best` the smaller group, or of two of one size, that with the cheaper way. */
static void try_group(struct closure *closure, uint32_t seed, uint32_t heading,
                      enum group_quality quality, struct unit *best) {
    struct remainder *rest = closure->rest;
    const struct product *product = rest->product;
    closure->bodies.count = 0;
    closure->has_failed = false;
    take(closure, seed);
    close_along(closure, heading);
    index_list bodies = closure->bodies;
    if (!closure->has_failed &&
        bodies.count > rest->units.items[rest->unit_of[seed]].bodies.count &&
        (quality >= GROUP_HOLDS ? bodies_hold_together : is_connected)(product, bodies)) {
        struct way way =
            way_straight(product, &(struct way_request){bodies, .present = rest->present});
        if (way.leg_count && (quality < GROUP_IS_NATURAL || way.cost <= AWKWARD_COST) &&
            (bodies.count != best->bodies.count || way.cost < best->way.cost)) {
            pool_free(best->bodies.items);
            *best = unit_of_bodies(product, list_copy(product->task, bodies));
            best->way = way;
            best->step = closure->step;
            closure->most = bodies.count;
        }
    }
    list_mark(bodies, rest->present, true);
}

struct unit remainder_find_group(struct remainder *rest, uint32_t step,
                                 enum group_quality quality) {
    const struct product *product = rest->product;
    struct closure closure = {rest, .step = step, .most = product->count,
                              .attached = attached_to_base(rest)};
    struct unit best = {0};
    int trials = 0;
    for (uint32_t i = 0;
         i < rest->units.count && trials < MOST_TRIALS && blocking_has_spent_under(product, 1);
         i++) {
        const struct unit *unit = &rest->units.items[i];
        if (!remainder_has(rest, i) || i == rest->base || unit->step != step || unit->given ||
            body_is_fastener(&product->bodies[unit->lead]))
            continue;
        list_mark(unit->bodies, rest->present, false);
        struct headings headings =
            way_headings(product, &(struct way_request){unit->bodies, .present = rest->present});
        list_mark(unit->bodies, rest->present, true);
        for (int k = 0; k < headings.count && k < HEADINGS_TRIED; k++, trials++)
            try_group(&closure, unit->lead, headings.each[k].heading, quality, &best);
    }
    pool_free(closure.bodies.items);
    pool_free(closure.attached);
    return best;
}
