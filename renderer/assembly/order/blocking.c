#include "renderer/assembly/order/blocking.h"

#include "renderer/assembly/solids/overlap.h"

static const double SAME_AXIS_COSINE = 0.99999; /* 0.25° */
/* The height of a thread or a knurl, as a share of its diameter. */
static const double THREAD = 0.15;
/* That of the barbs or crush ribs of a press fit, as a share of the diameter, and at most of the
 * length. */
static const double BARB = 0.025, MOST_BARB = 0.06;
/* The first level of slack, as a share of the smaller size. */
static const double LEAST_SLACK = 0.01;
/* The seated depth is measured at other points than a swept one. */
static const double DEPTH_MARGIN = 1.1;

static const double MOST_RAYS = 30e6, MOST_RAYS_A_BODY = 1e4;
enum { MOST_TESTED = 24 };

struct blocking {
    LIST(struct point) axes;
    /* From (body, heading) to a number, and from (that, other body) to what is known of their
     * slack: it is at least the low byte, and at most the next. */
    struct pair_map motions, slacks;
    uint64_t rays;
};

struct blocking *blocking_create(const struct product *product) {
    struct blocking *blocking = task_zeroed(product->task, 1, sizeof *blocking);
    for (int axis = 0; axis < 3; axis++)
        LIST_ADD(product->task, blocking->axes, point_of_axis(axis));
    return blocking;
}

uint32_t heading_of(const struct product *product, struct point direction) {
    struct blocking *blocking = product->blocking;
    EACH (axis, blocking->axes) {
        double cosine = point_dot(*axis, direction);
        if (fabs(cosine) > SAME_AXIS_COSINE)
            return 2 * (axis - blocking->axes.items) + (cosine < 0);
    }
    task_spend(product->task, blocking->axes.count);
    LIST_ADD(product->task, blocking->axes, direction);
    return 2 * (blocking->axes.count - 1);
}

struct point heading_direction(const struct product *product, uint32_t heading) {
    return point_scale(product->blocking->axes.items[heading / 2], heading % 2 ? -1 : 1);
}

bool blocking_has_spent_under(const struct product *product, double share) {
    return product->blocking->rays < share * (MOST_RAYS + MOST_RAYS_A_BODY * product->count);
}

/* The overlap that a turned body may make along its own axis, or a nut or a magnet in its slot. */
static double thread_of(const struct body *body, const struct contact *contact,
                        struct point direction) {
    const struct hardware *own = body->hardware;
    if (!own)
        return 0;
    double barb = fmin(BARB * own->diameter, MOST_BARB * own->length);
    if (!hardware_is_along(own, direction))
        return contact->interface->is_fit && (body->kind == ITEM_NUT || body->kind == ITEM_MAGNET)
                   ? barb
                   : 0;
    if (body->kind == ITEM_SCREW || body->kind == ITEM_INSERT || body->kind == ITEM_NUT)
        return THREAD * (body->kind == ITEM_NUT ? own->bore : own->diameter);
    return contact->sheathed > 0 ? barb : 0;
}

/* However deep a rod's seated overlap is, it does not leave through the side of its hole. */
static double sideways_limit(const struct body *body, struct point direction) {
    return body->hardware && !hardware_is_along(body->hardware, direction)
               ? body->hardware->diameter / 4
               : INFINITY;
}

static double sweep_bodies(const struct product *product, uint32_t moving, uint32_t fixed,
                           struct sweep sweep, int slack) {
    const struct body *a = &product->bodies[moving], *b = &product->bodies[fixed];
    const struct contact *contact = contact_between(product, moving, fixed);
    double allowance = slack ? ldexp(LEAST_SLACK, slack - 1) * fmin(a->size, b->size) : 0;
    if (contact)
        allowance +=
            fmax(fmin(DEPTH_MARGIN * contact->interface->depth,
                      fmin(sideways_limit(a, sweep.direction), sideways_limit(b, sweep.direction))),
                 fmax(thread_of(a, contact, sweep.direction),
                      thread_of(b, contact_between(product, fixed, moving), sweep.direction)));
    double stop = INFINITY;
    uint64_t rays = 0;
    EACH (part, a->parts)
        EACH (other, b->parts) {
            if (stop < INFINITY && !sweep.finds_first)
                break;
            const struct solid *first = &product->solids[*part], *second = &product->solids[*other];
            sweep.allowance = allowance + solids_tolerance(first, second);
            stop = fmin(stop, solid_sweep(first, second, sweep, &rays));
            sweep.length = fmin(sweep.length, stop);
            rays++;
        }
    product->blocking->rays += rays;
    task_spend(product->task, 200 * rays);
    return stop;
}

static struct sweep sweep_of(const struct product *product, const struct passage *passage) {
    return (struct sweep){passage->start, heading_direction(product, passage->heading),
                          .length = INFINITY};
}

/* One body's motion past another is the other's in the opposite direction. */
static uint32_t *known_slack(const struct product *product, uint32_t moving, uint32_t fixed,
                             uint32_t heading) {
    struct blocking *blocking = product->blocking;
    if (heading % 2)
        return known_slack(product, fixed, moving, heading ^ 1);
    uint32_t *motion = pair_map_at(product->task, &blocking->motions, moving, heading);
    *motion = *motion == NO_INDEX ? blocking->motions.entries.count : *motion;
    uint32_t *known = pair_map_at(product->task, &blocking->slacks, *motion, fixed);
    *known = *known == NO_INDEX ? MOST_SLACK << 8 : *known;
    return known;
}

static bool is_blocked(const struct product *product, const struct passage *passage,
                       uint32_t moving, uint32_t fixed) {
    struct sweep sweep = sweep_of(product, passage);
    int slack = passage->slack;
    if (point_length(passage->start) > 0)
        return slack < MOST_SLACK && sweep_bodies(product, moving, fixed, sweep, slack) < INFINITY;
    uint32_t *known = known_slack(product, moving, fixed, passage->heading);
    int least = *known & 0xff, most = *known >> 8;
    task_spend(product->task, 20);
    if (slack < least || slack >= most)
        return slack < least;
    bool blocked = sweep_bodies(product, moving, fixed, sweep, slack) < INFINITY;
    *known = blocked ? most << 8 | (slack + 1) : slack << 8 | least;
    return blocked;
}

static struct box_walk walk_ahead(const struct product *product, const struct passage *passage,
                                  uint32_t moving) {
    struct affine shift = affine_translation(passage->start);
    struct bounds box = bounds_mapped(&product->bodies[moving].bounds, &shift);
    return product_walk(product, &box, heading_direction(product, passage->heading), INFINITY);
}

bool blocking_is_by(const struct product *product, const struct passage *passage, uint32_t fixed) {
    EACH (moving, passage->moving)
        if (is_blocked(product, passage, *moving, fixed))
            return true;
    return false;
}

uint32_t blocking_first(const struct product *product, const struct passage *passage) {
    /* What it touches is likeliest. */
    EACH (moving, passage->moving)
        EACH (contact, product->bodies[*moving].contacts)
            if (passage->present[contact->other] &&
                is_blocked(product, passage, *moving, contact->other))
                return contact->other;
    EACH (moving, passage->moving) {
        struct box_walk walk = walk_ahead(product, passage, *moving);
        for (uint32_t other; product_walk_next(product, &walk, &other);)
            if (passage->present[other] && !contact_between(product, *moving, other) &&
                is_blocked(product, passage, *moving, other))
                return other;
    }
    return NO_INDEX;
}

void blocking_all(const struct product *product, const struct passage *passage,
                  index_list *blockers) {
    EACH (moving, passage->moving) {
        struct box_walk walk = walk_ahead(product, passage, *moving);
        for (uint32_t other; product_walk_next(product, &walk, &other);)
            if (passage->present[other] &&
                (blockers->count >= MOST_TESTED || is_blocked(product, passage, *moving, other)))
                LIST_ADD(product->task, *blockers, other);
    }
}

double blocking_distance(const struct product *product, const struct passage *passage) {
    struct sweep sweep = sweep_of(product, passage);
    sweep.finds_first = true;
    EACH (moving, passage->moving) {
        struct box_walk walk = walk_ahead(product, passage, *moving);
        for (uint32_t other; sweep.length > 0 && product_walk_next(product, &walk, &other);)
            if (passage->present[other] && is_blocked(product, passage, *moving, other))
                sweep.length = fmin(sweep.length,
                                    sweep_bodies(product, *moving, other, sweep, passage->slack));
    }
    return sweep.length;
}
