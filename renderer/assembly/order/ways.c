#include "renderer/assembly/order/ways.h"

/* A heading costs this much: */
static const struct {
    double slide;        /* for not lifting off the surfaces that it rests on */
    double engagement;   /* for each of its own lengths that it stays in contact */
    double off_axis;     /* for leaving across its own axis */
    double across_screw; /* for leaving across the screws or pins that hold it */
    double flange_first; /* for an insert or a bush that leaves with its flange behind */
    double unweighted;   /* for not lifting what only its weight holds down */
    double downwards;
} COST = {1, 0.6, 1.5, 1, 0.5, 1.2, 0.1};

/* Costs are rounded to this, so that the noise of sampling does not choose between equals. */
static const double COST_STEP = 1.0 / 16;
/* Of its size. */
static const double LEAST_LEG = 0.02;
enum { BENT_HEADINGS = 10 };

static void add_heading(struct headings *headings, uint32_t heading) {
    for (int i = 0; i < headings->count; i++)
        if (headings->each[i].heading == heading)
            return;
    if (headings->count < MAX_HEADINGS)
        headings->each[headings->count++] = (struct costed_heading){heading, 0};
}

/* Its upward, or else its positive, sense comes first. */
static void add_axis(const struct product *product, struct headings *headings, struct point axis) {
    if (point_length(axis) < 0.5 || headings->count == MAX_HEADINGS)
        return;
    struct point bias = point_step((struct point){0.3, 0.2, 0.13}, product->up, 1);
    uint32_t heading = heading_of(product, point_unit(axis)) ^ (point_dot(axis, bias) < 0);
    add_heading(headings, heading);
    add_heading(headings, heading ^ 1);
}

static void add_own_axes(const struct product *product, struct headings *headings,
                         const struct body *body) {
    const struct solid *largest = &product->solids[body->parts.items[0]];
    EACH (part, body->parts)
        if (clearly_exceeds(product->solids[*part].scale, largest->scale))
            largest = &product->solids[*part];
    if (body->hardware)
        add_axis(product, headings, body->hardware->direction);
    for (int i = 0; i < 3 && (!body->hardware || body->kind == ITEM_PART); i++)
        add_axis(product, headings, solid_direction(largest, largest->shape->surface.axes[i]));
}

static const struct body *lead_of(const struct product *product, index_list moving) {
    const struct body *lead = &product->bodies[moving.items[0]];
    EACH (body, moving)
        if (clearly_exceeds(product->bodies[*body].area, lead->area))
            lead = &product->bodies[*body];
    return lead;
}

static void gather(const struct product *product, const struct way_request *request,
                   const struct body *lead, struct headings *headings) {
    add_own_axes(product, headings, lead);
    for (int axis = 0; axis < 3; axis++)
        add_axis(product, headings, point_of_axis(axis));
    EACH (body, request->moving)
        EACH (contact, product->bodies[*body].contacts) {
            const struct hardware *other = product->bodies[contact->other].hardware;
            if (!request->present[contact->other])
                continue;
            if (other)
                add_axis(product, headings, other->direction);
            for (int i = 0; i < CONTACT_AXES; i++)
                add_axis(product, headings, contact->interface->axes[i]);
        }
}

/* A part leaves along one of the screws that join it to what is there, or the pins through it. */
static double screw_cost(const struct product *product, const struct way_request *request,
                         struct point direction) {
    double least = INFINITY;
    EACH (body, request->moving)
        EACH (contact, product->bodies[*body].contacts) {
            const struct body *other = &product->bodies[contact->other];
            bool joins = other->kind != ITEM_SCREW && other->host == NO_INDEX &&
                         contact_between(product, contact->other, *body)->sheathed > 0;
            if (other->kind == ITEM_SCREW && list_has(other->before, *body))
                EACH (clamped, other->before)
                    joins |= request->present[*clamped];
            if (joins && other->hardware)
                least = fmin(least,
                             hardware_is_along(other->hardware, direction) ? 0 : COST.across_screw);
        }
    return isfinite(least) ? least : 0;
}

/* Whether its axis means anything: a bar may be nearly round, and yet be fitted by its side. */
static bool is_guided(const struct product *product, const struct body *body) {
    bool guided = body->hardware && body->kind != ITEM_PART;
    EACH (contact, body->contacts)
        guided = guided ||
                 (body->hardware && (contact->sheathed > 0 ||
                                     hardware_is_along(product->bodies[contact->other].hardware,
                                                       body->hardware->direction)));
    return guided;
}

static double cost_of(const struct product *product, const struct way_request *request,
                      const struct body *lead, struct point direction) {
    double area = 0, lift = 0, front = -INFINITY;
    double reach = bounds_reach(&lead->bounds, direction),
           back = point_dot(bounds_middle(&lead->bounds), direction) - reach;
    bool rests = false, is_held = false;
    bool is_off_axis = is_guided(product, lead) && !hardware_is_along(lead->hardware, direction);
    EACH (body, request->moving)
        EACH (contact, product->bodies[*body].contacts) {
            const struct interface *interface = contact->interface;
            is_held |= interface->is_fit;
            if (!request->present[contact->other])
                continue;
            area += interface->area;
            rests |=
                interface->bears && point_dot(contact->push, product->up) < -0.05 * interface->area;
            lift -= point_dot(contact->push, direction);
            for (int i = 0; i < interface->point_count; i++)
                front = fmax(front, point_dot(interface->points[i], direction));
            task_spend(product->task, 40);
        }
    double cost = COST.downwards * (1 - point_dot(direction, product->up)) +
                  COST.off_axis * is_off_axis + screw_cost(product, request, direction);
    if (rests && !is_held && point_dot(direction, product->up) < 0.9)
        cost += COST.unweighted;
    if (area > 0)
        cost +=
            COST.slide * (1 - lift / area) + COST.engagement * fmax(front - back, 0) / lead->size;
    if (lead->kind != ITEM_PART && lead->hardware && lead->hardware->head_length > 0)
        cost += COST.flange_first * (point_dot(lead->hardware->direction, direction) > 0.5);
    return COST_STEP * round(cost / COST_STEP);
}

static uint32_t given_heading(const struct product *product, const struct legs *given, int leg) {
    return heading_of(product, point_unit(point_of(given->from[given->count - 1 - leg])));
}

/* Along each face that it touches, across the usual directions. */
static void gather_oblique(const struct product *product, const struct way_request *request,
                           const struct body *lead, struct headings *headings) {
    struct headings usual = {0};
    add_own_axes(product, &usual, lead);
    for (int axis = 0; axis < 3; axis++)
        add_axis(product, &usual, point_of_axis(axis));
    for (int flat = 0; flat < CONTACT_FLATS; flat++)
        EACH (body, request->moving)
            EACH (contact, product->bodies[*body].contacts) {
                struct point normal = contact->interface->flats[flat];
                for (int i = 0; request->present[contact->other] && i < usual.count; i += 2)
                    add_axis(
                        product, headings,
                        point_cross(normal, heading_direction(product, usual.each[i].heading)));
            }
}

struct headings way_headings(const struct product *product, const struct way_request *request) {
    const struct body *lead = lead_of(product, request->moving);
    struct headings headings = {0};
    bool is_hardware = request->moving.count == 1 && lead->hardware;
    if (request->given)
        add_heading(&headings, given_heading(product, request->given, 0));
    else if (is_hardware && lead->kind == ITEM_SCREW && lead->hardware->head_length > 0)
        add_heading(&headings, heading_of(product, lead->hardware->direction) ^ 1);
    else if (is_hardware && (lead->kind == ITEM_SCREW || lead->kind == ITEM_INSERT))
        add_own_axes(product, &headings, lead);
    else
        (request->is_oblique ? gather_oblique : gather)(product, request, lead, &headings);
    for (int i = 0; i < headings.count; i++) {
        struct costed_heading next = headings.each[i];
        next.cost = cost_of(product, request, lead, heading_direction(product, next.heading));
        int place = i;
        for (; place > 0 && headings.each[place - 1].cost > next.cost; place--)
            headings.each[place] = headings.each[place - 1];
        headings.each[place] = next;
    }
    return headings;
}

static struct passage passage_of(const struct way_request *request, uint32_t heading) {
    return (struct passage){request->moving, request->present, heading, .slack = request->slack};
}

/* A way along which it cannot even start has a level of slack less: a thin floor is no way in. */
static uint32_t first_blocker(const struct product *product, struct passage passage) {
    uint32_t blocker = blocking_first(product, &passage);
    int slack = passage.slack;
    passage.slack = 0;
    if (blocker != NO_INDEX || slack < 2 || slack == MOST_SLACK ||
        blocking_distance(product, &passage) >= LEAST_LEG * lead_of(product, passage.moving)->size)
        return blocker;
    passage.slack = slack - 1;
    return blocking_first(product, &passage);
}

struct way way_straight(const struct product *product, const struct way_request *request) {
    struct headings headings = way_headings(product, request);
    for (const struct costed_heading *each = headings.each; each < headings.each + headings.count;
         each++) {
        uint32_t blocker = first_blocker(product, passage_of(request, each->heading));
        if (blocker == NO_INDEX)
            return (struct way){1, {each->heading}, 0, request->slack, each->cost};
        if (request->blockers)
            LIST_ADD(product->task, *request->blockers, blocker);
    }
    return (struct way){0};
}

/* The headings that may follow a first leg: across it, and then half as far from it. */
static struct headings turns_from(const struct product *product, const struct way_request *request,
                                  uint32_t first) {
    struct headings across = {0}, turns = {0};
    if (request->given) {
        add_heading(&turns, given_heading(product, request->given, 1));
        return turns;
    }
    gather(product, request, lead_of(product, request->moving), &across);
    for (int i = 0; i < across.count && i < BENT_HEADINGS; i++)
        if (across.each[i].heading / 2 != first / 2)
            add_heading(&turns, across.each[i].heading);
    for (int i = 0, count = turns.count; i < count && i < BENT_HEADINGS / 2; i++)
        add_heading(&turns,
                    heading_of(product, point_unit(point_add(
                                            heading_direction(product, first),
                                            heading_direction(product, turns.each[i].heading)))));
    return turns;
}

/* The second leg is tried from where the first is stopped, and from places on the way there. */
static struct way bend_after(const struct product *product, const struct way_request *request,
                             struct costed_heading first) {
    static const double shares[] = {1, 0.5, 0.75, 0.25, 0.875, 0.625, 0.375, 0.125};
    struct passage passage = passage_of(request, first.heading);
    struct point direction = heading_direction(product, first.heading);
    const struct body *lead = lead_of(product, request->moving);
    double room = blocking_distance(product, &passage);
    if (isinf(room))
        room = lead->size + 2 * bounds_reach(&lead->bounds, direction);
    struct headings turns = turns_from(product, request, first.heading);
    /* What last stopped a turn is tried first, as a free sweep casts all its rays. */
    uint32_t stops[MAX_HEADINGS] = {0};
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++)
        for (int k = 0; k < turns.count && shares[i] * room >= LEAST_LEG * lead->size; k++) {
            passage.heading = turns.each[k].heading;
            passage.start = point_scale(direction, shares[i] * room);
            uint32_t suspect = i ? stops[k] : k ? stops[k - 1] : NO_INDEX;
            if (suspect != NO_INDEX && blocking_is_by(product, &passage, suspect)) {
                stops[k] = suspect;
                continue;
            }
            uint32_t blocker = stops[k] = blocking_first(product, &passage);
            if (blocker == NO_INDEX)
                return (struct way){2,
                                    {first.heading, passage.heading},
                                    shares[i] * room,
                                    request->slack,
                                    first.cost};
            if (request->blockers && !list_has(*request->blockers, blocker))
                LIST_ADD(product->task, *request->blockers, blocker);
        }
    return (struct way){0};
}

/* A screw may be slid into a slot by its head. */
static struct way slide_sideways(const struct product *product, const struct way_request *request) {
    const struct body *lead = lead_of(product, request->moving);
    struct headings across = {0};
    if (lead->kind == ITEM_SCREW && !request->given)
        gather(product, request, lead, &across);
    for (int i = 0; i < across.count; i++)
        if (!hardware_is_along(lead->hardware,
                               heading_direction(product, across.each[i].heading)) &&
            first_blocker(product, passage_of(request, across.each[i].heading)) == NO_INDEX)
            return (struct way){1, {across.each[i].heading}, 0, request->slack, AWKWARD_COST};
    return (struct way){0};
}

struct way way_bent(const struct product *product, const struct way_request *request) {
    struct headings firsts = way_headings(product, request);
    struct way way = slide_sideways(product, request);
    for (int i = 0; i < firsts.count && i < BENT_HEADINGS && !way.leg_count; i++)
        if (request->given || blocking_has_spent_under(product, 1))
            way = bend_after(product, request, firsts.each[i]);
    return way;
}

void way_blockers(const struct product *product, const struct way_request *request,
                  const struct way *way, index_list *blockers) {
    struct passage passage = passage_of(request, way->headings[0]);
    size_t kept = blockers->count;
    blocking_all(product, &passage, blockers);
    if (way->leg_count < 2)
        return;
    bool *alone = task_zeroed(product->task, product->count, sizeof *alone);
    passage.present = alone;
    for (size_t i = kept; i < blockers->count; i++) {
        uint32_t blocker = blockers->items[i];
        alone[blocker] = true;
        if (blocking_distance(product, &passage) < way->first_length)
            blockers->items[kept++] = blocker;
        alone[blocker] = false;
    }
    blockers->count = kept;
    pool_free(alone);
    passage = passage_of(request, way->headings[1]);
    passage.start = point_scale(heading_direction(product, way->headings[0]), way->first_length);
    blocking_all(product, &passage, blockers);
}
