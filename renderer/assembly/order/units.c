#include "renderer/assembly/order/units.h"

#include <stdlib.h>

#include "renderer/assembly/order/joints.h"
#include "renderer/base/sets.h"

/* A base counts for more if it lies on the ground, and for each doubling of what is fitted to it.
 */
static const double GROUND_BONUS = 0.5, NEIGHBOUR_BONUS = 0.2, GROUND_DISTANCE = 0.02;
/* It counts for less if it is under the heads of screws, as a lid is, if it is a wheel on a shaft,
 * and if it is bought whole. */
static const double LID_PENALTY = 0.2, WHEEL_PENALTY = 0.6, BOUGHT_PENALTY = 0.3;

/* Another is worth trying if it counts for this share of the best. */
static const double LEAST_RIVAL = 0.5;

struct unit unit_of_bodies(const struct product *product, index_list bodies) {
    list_sort(bodies);
    struct unit unit = {bodies, bodies.items[0], .step = NO_INDEX};
    EACH (body, bodies) {
        const struct body *own = &product->bodies[*body];
        unit.lead = clearly_exceeds(own->area, product->bodies[unit.lead].area) ? *body : unit.lead;
        unit.alike += hash_bytes(&own->alike, sizeof own->alike);
    }
    return unit;
}

uint32_t *units_index(const struct product *product, unit_list units) {
    uint32_t *unit_of = task_unset_indices(product->task, product->count);
    EACH (unit, units)
        EACH (body, unit->bodies)
            unit_of[*body] = unit - units.items;
    return unit_of;
}

uint32_t nodes_meet(const struct part_table *table, uint32_t a, uint32_t b) {
    while (a != b && a != NO_INDEX && b != NO_INDEX)
        if (a > b)
            a = table->assemblies[a].parent;
        else
            b = table->assemblies[b].parent;
    return a == b ? a : NO_INDEX;
}

/* A body that goes where the model's tree puts it, and not where its host or its joint is. */
static bool is_structural(const struct body *body) {
    return body->host == NO_INDEX &&
           !(body_is_fastener(body) && body->before.count + body->after.count);
}

struct grouper {
    const struct product *product;
    bool *unassigned, *member; /* by body */
    uint32_t *sets;
    size_t whole; /* the size of group that is not wanted */
    unit_list *units;
};

static void admit(struct grouper *grouper, index_list *members, uint32_t body) {
    if (!grouper->unassigned[body] || grouper->member[body])
        return;
    grouper->member[body] = true;
    LIST_ADD(grouper->product->task, *members, body);
}

/* A screw belongs if all that it clamps does, and brings its nut and washers. */
static void admit_screw(struct grouper *grouper, index_list *members, uint32_t index) {
    const struct body *bodies = grouper->product->bodies, *screw = &bodies[index];
    bool belongs = screw->kind == ITEM_SCREW;
    EACH (body, screw->before)
        belongs &= grouper->member[*body] ||
                   (grouper->unassigned[*body] && body_is_loose_fastener(&bodies[*body]));
    if (!belongs || !grouper->unassigned[index])
        return;
    admit(grouper, members, index);
    EACH (body, screw->before)
        admit(grouper, members, *body);
    EACH (body, screw->after)
        if (body_is_fastener(&bodies[*body]))
            admit(grouper, members, *body);
}

/* Marks the members, and adds what is set into them, and then their screws. */
static void admit_hardware(struct grouper *grouper, index_list *members, bool with_screws) {
    const struct body *bodies = grouper->product->bodies;
    size_t count = members->count;
    list_mark(*members, grouper->member, true);
    for (size_t i = 0; i < count; i++)
        EACH (body, bodies[members->items[i]].after)
            if (bodies[*body].host == members->items[i])
                admit(grouper, members, *body);
    for (size_t i = 0; with_screws && i < count; i++)
        EACH (body, bodies[members->items[i]].after)
            admit_screw(grouper, members, *body);
}

static bool share_outside_screw(const struct product *product, const bool *member, uint32_t a,
                                uint32_t b) {
    EACH (screw, product->bodies[a].after)
        if (!member[*screw] && list_has(product->bodies[*screw].before, b) &&
            product->bodies[*screw].kind == ITEM_SCREW)
            return true;
    return false;
}

/*
 * Fits and joints hold. With `trusts`, so does any contact, as glue would, unless a screw that is
 * not a member is what holds the two. Returns how many sets there are.
 */
static uint32_t join_held(const struct product *product, index_list members, const bool *member,
                          bool trusts, uint32_t *sets) {
    uint32_t count = 0;
    EACH (body, members)
        sets[*body] = *body;
    EACH (body, members) {
        const struct body *own = &product->bodies[*body];
        EACH (contact, own->contacts)
            if (member[contact->other] &&
                (list_has(own->before, contact->other) ||
                 ((trusts || contact->interface->is_fit) &&
                  !share_outside_screw(product, member, *body, contact->other))))
                sets_join(sets, *body, contact->other);
        task_spend(product->task, 10 * own->contacts.count);
    }
    EACH (body, members)
        count += sets_find(sets, *body) == *body;
    return count;
}

bool bodies_hold_together(const struct product *product, index_list bodies) {
    bool *member = task_zeroed(product->task, product->count, sizeof *member);
    uint32_t *sets = task_alloc(product->task, product->count, sizeof *sets);
    list_mark(bodies, member, true);
    bool holds = join_held(product, bodies, member, false, sets) == 1;
    pool_free(member);
    pool_free(sets);
    return holds;
}

static void add_unit(struct grouper *grouper, index_list bodies) {
    list_mark(bodies, grouper->unassigned, false);
    LIST_ADD(grouper->product->task, *grouper->units, unit_of_bodies(grouper->product, bodies));
}

/* A node whose parts all touch is a sub-assembly. In a folder, only what holds together is. */
static void group_node(struct grouper *grouper, index_list members) {
    const struct product *product = grouper->product;
    admit_hardware(grouper, &members, true);
    if (join_held(product, members, grouper->member, true, grouper->sets) > 1)
        join_held(product, members, grouper->member, false, grouper->sets);
    list_mark(members, grouper->member, false);
    EACH (first, members) {
        index_list group = {0};
        uint32_t structural = 0;
        for (size_t i = 0; grouper->sets[*first] == *first && i < members.count; i++)
            if (sets_find(grouper->sets, members.items[i]) == *first) {
                LIST_ADD(product->task, group, members.items[i]);
                structural += is_structural(&product->bodies[members.items[i]]);
            }
        task_spend(product->task, members.count);
        if (structural > 1 && group.count != grouper->whole)
            add_unit(grouper, group);
        else
            pool_free(group.items);
    }
    pool_free(members.items);
}

/* Outer nodes come first, as they do in the table. */
static void group_nodes(struct grouper *grouper, index_list bodies) {
    const struct product *product = grouper->product;
    const struct part_table *table = product->table;
    index_list *below = task_zeroed(product->task, table->assembly_count, sizeof *below);
    size_t structural = 0;
    EACH (body, bodies) {
        const struct body *own = &product->bodies[*body];
        structural += is_structural(own);
        for (uint32_t node = own->node; node != NO_INDEX && is_structural(own);
             node = table->assemblies[node].parent)
            LIST_ADD(product->task, below[node], *body);
    }
    for (uint32_t node = 0; node < table->assembly_count; node++) {
        index_list members = {0};
        EACH (body, below[node])
            if (grouper->unassigned[*body] && below[node].count < structural)
                LIST_ADD(product->task, members, *body);
        if (members.count)
            group_node(grouper, members);
        pool_free(below[node].items);
    }
    pool_free(below);
}

static void group_host(struct grouper *grouper, uint32_t host) {
    index_list members = {0};
    LIST_ADD(grouper->product->task, members, host);
    admit_hardware(grouper, &members, false);
    list_mark(members, grouper->member, false);
    members.count = members.count == grouper->whole ? 1 : members.count;
    add_unit(grouper, members);
}

static int by_first_body(const void *a, const void *b) {
    return ((const struct unit *)a)->bodies.items[0] < ((const struct unit *)b)->bodies.items[0]
               ? -1
               : 1;
}

void units_propose(const struct product *product, index_list bodies, bool must_split,
                   unit_list *units) {
    struct task *task = product->task;
    struct grouper grouper = {product,
                              task_zeroed(task, product->count, sizeof(bool)),
                              task_zeroed(task, product->count, sizeof(bool)),
                              task_alloc(task, product->count, sizeof(uint32_t)),
                              must_split * bodies.count,
                              units};
    size_t first = units->count;
    list_mark(bodies, grouper.unassigned, true);
    group_nodes(&grouper, bodies);
    for (int pass = 0; pass < 2; pass++)
        EACH (body, bodies)
            if (grouper.unassigned[*body] && (pass || product->bodies[*body].host == NO_INDEX))
                group_host(&grouper, *body);
    if (units->count)
        qsort(units->items + first, units->count - first, sizeof *units->items, by_first_body);
    pool_free(grouper.unassigned);
    pool_free(grouper.member);
    pool_free(grouper.sets);
}

static double lowest_point(const struct product *product, const struct bounds *bounds) {
    return point_dot(bounds_middle(bounds), product->up) - bounds_reach(bounds, product->up);
}

static bool is_shaft_of(const struct product *product, const struct body *wheel,
                        const struct contact *contact) {
    const struct body *shaft = &product->bodies[contact->other];
    return wheel->hardware && is_structural(shaft) &&
           hardware_is_along(shaft->hardware, wheel->hardware->direction) &&
           contact->interface->is_fit && contact->sheathed == 0 &&
           shaft->hardware->length > 2 * wheel->hardware->length;
}

static double base_score(const struct product *product, const struct body *lead,
                         const struct bounds *all) {
    if (lead->is_fixed)
        return INFINITY;
    double neighbours = 0, screws = 0, heads = 0, radius = bounds_radius(&lead->bounds);
    bool is_on_shaft = false;
    EACH (contact, lead->contacts) {
        const struct body *other = &product->bodies[contact->other];
        neighbours += is_structural(other) ? 1 : 0.5;
        is_on_shaft |= is_shaft_of(product, lead, contact);
        if (other->kind != ITEM_SCREW || !other->hardware)
            continue;
        double along = contact_between(product, contact->other, lead - product->bodies)->along;
        screws++;
        heads += along < other->hardware->head_length + other->hardware->diameter / 2;
    }
    bool is_on_ground = lowest_point(product, &lead->bounds) <
                            lowest_point(product, all) + GROUND_DISTANCE * bounds_radius(all) &&
                        bounds_reach(&lead->bounds, product->up) < radius / 3;
    return sqrt(lead->size * radius) * (1 + GROUND_BONUS * is_on_ground) *
           (1 + NEIGHBOUR_BONUS * log2(1 + neighbours)) *
           (1 - LID_PENALTY * heads / fmax(screws, 1)) * (1 - WHEEL_PENALTY * is_on_shaft) *
           (1 - BOUGHT_PENALTY * (lead->parts.count > 1)) * (is_structural(lead) ? 1 : 1e-3);
}

uint32_t units_choose_base(const struct product *product, unit_list units, int rank) {
    struct bounds all = EMPTY_BOUNDS;
    uint32_t base = 0, first_step = NO_INDEX;
    EACH (unit, units) {
        bounds_merge(&all, &product->bodies[unit->lead].bounds);
        first_step = unit->step < first_step ? unit->step : first_step;
    }
    double *scores = task_zeroed(product->task, units.count, sizeof *scores), first = 0;
    EACH (unit, units)
        EACH (body, unit->bodies)
            scores[unit - units.items] = fmax(scores[unit - units.items],
                                              base_score(product, &product->bodies[*body], &all));
    for (int i = 0; i <= rank && base != NO_INDEX; i++) {
        double best = i ? LEAST_RIVAL * first : -1;
        base = NO_INDEX;
        for (uint32_t k = 0; k < units.count; k++)
            if (clearly_exceeds(scores[k], best) &&
                (units.items[k].step == NO_INDEX || units.items[k].step == first_step))
                best = scores[base = k];
        first = i ? first : best;
        if (base != NO_INDEX)
            scores[base] = 0;
    }
    pool_free(scores);
    return base;
}
