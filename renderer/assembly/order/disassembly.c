#include "renderer/assembly/order/disassembly.h"

#include <assert.h>

#include "renderer/assembly/order/joints.h"
#include "renderer/assembly/order/remainder.h"

/* Of the units that are free, the cheapest goes. Beside the cost of its way: */
static const struct {
    double fastener, set_in; /* the one goes as soon as it can, and the other as late */
    double size;             /* for being as large as the largest */
    double neighbour;        /* for each doubling of the bodies that it touches */
    double carrier;          /* for going before something that it carries */
    double axle;             /* for going before the rings that are threaded on it */
    double given;            /* what the job does not place comes as late as it can */
} COST = {-10, 10, 0.5, 0.15, 1, 1.5, 4};

/* What is done when no unit is free. */
static const struct {
    double awkward, group, bend, floating, broken_joint, forced, slack;
} TROUBLE = {0.5, 1, 3, 2, 30, 8, 4};

/* A unit's way out is sought again only when something that decided it has gone. */
struct exit {
    bool is_known, cannot_bend;
    bool is_natural; /* its way is not awkward, and it is no axle with rings still on it */
    struct way way;
    double cost;
    index_list deciders;
};

struct disassembly {
    struct remainder rest;
    struct exit *exits; /* by unit */
    uint32_t *loads;    /* by unit: how many of those that it carries remain */
    bool carriers_hold; /* none has gone before its load, so one with no load supports nothing */
    uint32_t *carriers; /* by unit */
    bool *is_support;   /* by unit; NULL until it is wanted, after each removal */
    uint32_t last_step; /* of the units that remain; NO_INDEX if none has one */
    size_t remaining;   /* bodies */
    double largest;     /* size */
    struct sequence sequence;
};

/* Which units are considered, and which ways. */
struct rules {
    bool only_given, may_strand, may_break_joints, slants, bends, only_natural;
    int slack;
};

static bool waits_for_joint(const struct remainder *rest, uint32_t index) {
    const struct unit *unit = &rest->units.items[index];
    EACH (body, unit->bodies)
        EACH (later, rest->product->bodies[*body].after)
            if (rest->present[*later] && rest->unit_of[*later] != index &&
                (unit->step == NO_INDEX ||
                 rest->units.items[rest->unit_of[*later]].step >= unit->step))
                return true;
    return false;
}

static bool may_go(const struct disassembly *state, uint32_t index, const struct rules *rules) {
    const struct remainder *rest = &state->rest;
    uint32_t step = rest->units.items[index].step;
    return remainder_has(rest, index) && index != rest->base &&
           (step == NO_INDEX ? !rules->only_given : step == state->last_step) &&
           (rules->may_break_joints || !waits_for_joint(rest, index));
}

static bool is_axle(const struct remainder *rest, const struct unit *unit) {
    const struct body *body = &rest->product->bodies[unit->lead];
    EACH (contact, body->contacts) {
        const struct body *other = &rest->product->bodies[contact->other];
        if (contact->sheathed > 0 && rest->present[contact->other] && body_is_ring(other) &&
            other->host == NO_INDEX && 2 * other->hardware->length < body->hardware->length)
            return unit->bodies.count == 1 && !body_is_fastener(body) &&
                   body->hardware->length > 3 * body->hardware->diameter;
    }
    return false;
}

static double cost_of(const struct disassembly *state, const struct unit *unit, size_t neighbours,
                      const struct way *way) {
    const struct remainder *rest = &state->rest;
    const struct body *lead = &rest->product->bodies[unit->lead];
    double cost = COST.size * lead->size / state->largest + COST.neighbour * log2(1 + neighbours) +
                  COST.given * (unit->step != NO_INDEX);
    cost += COST.carrier * (state->loads[unit - rest->units.items] > 0);
    cost += COST.axle * is_axle(rest, unit);
    if (unit->bodies.count == 1 && lead->host != NO_INDEX)
        return cost + COST.set_in * (rest->unit_of[lead->host] != NO_INDEX);
    bool is_sideways =
        way->leg_count && lead->hardware &&
        !hardware_is_along(lead->hardware, heading_direction(rest->product, way->headings[0]));
    return cost +
           COST.fastener * (unit->bodies.count == 1 && body_is_fastener(lead) && !is_sideways);
}

static struct way find_way(struct remainder *rest, const struct unit *unit,
                           const struct rules *rules, index_list *blockers) {
    struct way_request request = {unit->bodies, rest->present, rules->slack,
                                  unit->given,  blockers,      rules->slants};
    int legs = unit->given ? unit->given->count : 1 + rules->bends;
    list_mark(unit->bodies, rest->present, false);
    struct way way = (legs == 2 ? way_bent : way_straight)(rest->product, &request);
    list_mark(unit->bodies, rest->present, true);
    return way;
}

static struct exit *exit_of(struct disassembly *state, uint32_t index) {
    struct remainder *rest = &state->rest;
    struct exit *exit = &state->exits[index];
    const struct unit *unit = &rest->units.items[index];
    EACH (body, exit->deciders)
        exit->is_known &= rest->present[*body];
    if (exit->is_known)
        return exit;
    exit->deciders.count = 0;
    exit->cannot_bend = false;
    EACH (body, unit->bodies)
        EACH (contact, rest->product->bodies[*body].contacts)
            if (rest->present[contact->other] && rest->unit_of[contact->other] != index)
                LIST_ADD(rest->product->task, exit->deciders, contact->other);
    size_t neighbours = exit->deciders.count;
    exit->way = find_way(rest, unit, &(struct rules){0}, &exit->deciders);
    exit->cost = cost_of(state, unit, neighbours, &exit->way);
    exit->is_natural = exit->way.cost <= AWKWARD_COST && !is_axle(rest, unit);
    exit->is_known = !unit->given || unit->given->count == 1;
    return exit;
}

static bool strands_others(struct disassembly *state, uint32_t index) {
    const struct remainder *rest = &state->rest;
    const struct unit *unit = &rest->units.items[index];
    enum item_kind kind = unit_kind(rest->product, unit);
    if (kind == ITEM_SCREW || kind == ITEM_NUT || (state->carriers_hold && !state->loads[index]))
        return false;
    if (!state->is_support)
        state->is_support = remainder_find_supports(rest);
    return state->is_support[index];
}

static void take_out(struct disassembly *state, struct unit unit) {
    struct remainder *rest = &state->rest;
    list_mark(unit.bodies, rest->present, false);
    EACH (body, unit.bodies) {
        uint32_t index = rest->unit_of[*body];
        if (rest->units.items[index].lead == *body && state->carriers[index] != NO_INDEX)
            state->loads[state->carriers[index]]--;
    }
    EACH (body, unit.bodies)
        state->carriers_hold &= !state->loads[rest->unit_of[*body]];
    LIST_ADD(rest->product->task, state->sequence.units, unit);
    pool_free(state->is_support);
    state->is_support = NULL;
    state->remaining -= unit.bodies.count;
}

/* Of equals, the highest goes first, so that the lowest is fitted first. NO_INDEX if none can go.
 */
static uint32_t find_cheapest(struct disassembly *state, const struct rules *rules,
                              struct way *best_way) {
    struct remainder *rest = &state->rest;
    uint32_t best = NO_INDEX;
    double least = INFINITY;
    for (uint32_t i = rest->units.count; i-- > 0;) {
        if (!may_go(state, i, rules))
            continue;
        struct exit *exit = exit_of(state, i);
        if (exit->cost >= least || (!rules->may_strand && strands_others(state, i)))
            continue;
        struct way way = exit->way;
        if (!way.leg_count &&
            (rules->slants || rules->slack || (rules->bends && !exit->cannot_bend))) {
            way =
                find_way(rest, &rest->units.items[i], rules, rules->bends ? &exit->deciders : NULL);
            exit->cannot_bend |= rules->bends && !way.leg_count;
        }
        if (way.leg_count && (exit->is_natural || !rules->only_natural) &&
            exit->cost + way.cost < least - 1e-3) {
            least = exit->cost + way.cost;
            best = i;
            *best_way = way;
        }
    }
    task_spend(rest->product->task, 10 * rest->units.count);
    return best;
}

/* Supports take a walk over all contacts to find, and the cheapest unit is seldom one. */
static bool take_cheapest(struct disassembly *state, struct rules rules, double trouble) {
    struct rules hasty = rules;
    struct way way = {0};
    hasty.may_strand |= rules.only_natural;
    uint32_t best = find_cheapest(state, &hasty, &way);
    if (best != NO_INDEX && !rules.may_strand && strands_others(state, best))
        best = find_cheapest(state, &rules, &way);
    if (best == NO_INDEX)
        return false;
    struct unit unit = state->rest.units.items[best];
    unit.way = way;
    take_out(state, unit);
    state->sequence.trouble += trouble;
    return true;
}

static double trouble_within(const struct remainder *rest, const struct unit *group) {
    unit_list members = {0};
    EACH (body, group->bodies)
        if (rest->units.items[rest->unit_of[*body]].lead == *body)
            LIST_ADD(rest->product->task, members, rest->units.items[rest->unit_of[*body]]);
    struct sequence inner =
        disassemble(rest->product, members, units_choose_base(rest->product, members, 0));
    pool_free(members.items);
    pool_free(inner.units.items);
    return inner.trouble;
}

static bool take_group(struct disassembly *state, bool is_given, enum group_quality quality) {
    struct unit group =
        remainder_find_group(&state->rest, is_given ? state->last_step : NO_INDEX, quality);
    if (!group.bodies.count)
        return false;
    take_out(state, group);
    state->sequence.trouble += TROUBLE.group + trouble_within(&state->rest, &group) +
                               TROUBLE.bend * (quality == GROUP_IS_CONNECTED);
    return true;
}

/* Whether the last step could not be undone even if only the job's own units were there. */
static bool is_given_order_stuck(struct disassembly *state) {
    struct remainder given = state->rest;
    const struct product *product = given.product;
    bool stuck = state->last_step != NO_INDEX;
    given.present = task_copy(product->task, given.present, product->count, sizeof(bool));
    EACH (unit, given.units)
        if (unit->step == NO_INDEX)
            list_mark(unit->bodies, given.present, false);
    for (uint32_t i = 0; stuck && i < given.units.count; i++)
        if (remainder_has(&given, i) && i != given.base &&
            given.units.items[i].step == state->last_step)
            stuck = waits_for_joint(&given, i) ||
                    !find_way(&given, &given.units.items[i], &(struct rules){0}, NULL).leg_count;
    pool_free(given.present);
    return stuck;
}

static void take_by_force(struct disassembly *state, bool only_given) {
    for (int slack = 1; slack <= MOST_SLACK; slack++) {
        struct rules rules = {only_given, .slack = slack};
        double trouble = TROUBLE.forced + TROUBLE.slack * slack;
        bool *leeways[] = {&rules.may_strand, &rules.slants};
        bool taken = take_cheapest(state, rules, trouble);
        for (int i = 0; i < 2 && !taken; i++) {
            *leeways[i] = true;
            taken = take_cheapest(state, rules, trouble);
        }
        /* Where even this much force does not help, a joint is likely to have been misread. */
        if (taken ||
            (slack == MOST_SLACK / 2 &&
             take_cheapest(state, (struct rules){only_given, true, .may_break_joints = true},
                           TROUBLE.broken_joint)))
            return;
    }
    take_cheapest(state, (struct rules){only_given, true, true, .slack = MOST_SLACK},
                  TROUBLE.forced + TROUBLE.slack * MOST_SLACK);
}

/* Each remedy is tried only if the milder ones fail. */
static void take_next(struct disassembly *state) {
    if (take_cheapest(state, (struct rules){.only_natural = true}, 0) ||
        (state->last_step == NO_INDEX && take_group(state, false, GROUP_IS_NATURAL)) ||
        take_cheapest(state, (struct rules){0}, TROUBLE.awkward) ||
        take_cheapest(state, (struct rules){.only_given = true, .may_strand = true}, 0))
        return;
    bool given = is_given_order_stuck(state);
    if (take_cheapest(state, (struct rules){given, .may_strand = given, .slants = true},
                      TROUBLE.awkward) ||
        take_group(state, given, GROUP_HOLDS) ||
        take_cheapest(state, (struct rules){given, .may_strand = given, .bends = true},
                      TROUBLE.bend) ||
        take_group(state, given, GROUP_IS_CONNECTED) ||
        take_cheapest(state, (struct rules){given, .may_strand = true}, TROUBLE.floating))
        return;
    take_by_force(state, given);
}

static uint32_t find_last_step(const struct remainder *rest) {
    uint32_t last = NO_INDEX;
    for (uint32_t i = 0; i < rest->units.count; i++) {
        uint32_t step = rest->units.items[i].step;
        if (i != rest->base && step != NO_INDEX && (last == NO_INDEX || step > last) &&
            remainder_has(rest, i))
            last = step;
    }
    return last;
}

static void reverse(unit_list units) {
    for (size_t i = 0; units.items && i < units.count / 2; i++) {
        struct unit swapped = units.items[i];
        units.items[i] = units.items[units.count - 1 - i];
        units.items[units.count - 1 - i] = swapped;
    }
}

static void count_loads(struct disassembly *state) {
    const struct remainder *rest = &state->rest;
    state->carriers = remainder_find_carriers(rest);
    state->loads = task_zeroed(rest->product->task, rest->units.count, sizeof *state->loads);
    state->carriers_hold = true;
    for (size_t i = 0; i < rest->units.count; i++)
        if (state->carriers[i] != NO_INDEX)
            state->loads[state->carriers[i]]++;
        else
            state->carriers_hold &=
                i == rest->base || !rest->product->bodies[rest->units.items[i].lead].contacts.count;
}

struct sequence disassemble(const struct product *product, unit_list units, uint32_t base) {
    assert(units.items && base < units.count);
    struct task *task = product->task;
    struct disassembly state = {{product, units, base, units_index(product, units),
                                 task_zeroed(task, product->count, sizeof(bool))},
                                .exits = task_zeroed(task, units.count, sizeof(struct exit))};
    EACH (unit, units) {
        list_mark(unit->bodies, state.rest.present, true);
        state.largest = fmax(state.largest, product->bodies[unit->lead].size);
        state.remaining += unit->bodies.count;
    }
    count_loads(&state);
    while (state.remaining > units.items[base].bodies.count) {
        state.last_step = find_last_step(&state.rest);
        take_next(&state);
    }
    struct unit first = units.items[base];
    first.way = (struct way){0};
    take_out(&state, first);
    reverse(state.sequence.units);
    for (size_t i = 0; i < units.count; i++)
        pool_free(state.exits[i].deciders.items);
    pool_free(state.exits);
    pool_free(state.carriers);
    pool_free(state.loads);
    pool_free(state.rest.unit_of);
    pool_free(state.rest.present);
    return state.sequence;
}
