#include "renderer/assembly/moves.h"

#include "renderer/assembly/steps/clearance.h"

/* The gap before a waiting piece: a share of its own radius, and one of the assembly's. */
static const double OWN_GAP = 0.3, ASSEMBLY_GAP = 0.15;
/* Equal pieces wait level with each other, unless one must go this many times as far. */
static const double LEVEL_RATIO = 1.6;

static void extend_along(const struct interface *interface, struct point direction,
                         double range[2]) {
    for (int i = 0; i < interface->point_count; i++) {
        range[0] = fmin(range[0], point_dot(interface->points[i], direction));
        range[1] = fmax(range[1], point_dot(interface->points[i], direction));
    }
}

/* A bore or a shaft that guides the move counts for more than its area. */
static double weight_of(const struct product *product, const struct contact *contact,
                        struct point direction) {
    bool guides = contact->interface->is_fit &&
                  (contact->sheathed > 0 ||
                   hardware_is_along(product->bodies[contact->other].hardware, direction));
    return contact->interface->area * (guides ? 8 : 1);
}

/* The arrow follows the axis of a turned piece or of a shaft, or else points at the largest
 * contact. */
static void find_seat(const struct bench *bench, const struct unit *unit, struct point direction,
                      struct plan_move *move) {
    const struct product *product = bench->product;
    const struct contact *largest = NULL;
    uint32_t own = unit->lead;
    double all[2] = {INFINITY, -INFINITY}, range[2] = {INFINITY, -INFINITY};
    EACH (body, unit->bodies)
        EACH (contact, product->bodies[*body].contacts) {
            if (!bench->present[contact->other])
                continue;
            extend_along(contact->interface, direction, all);
            if (!largest || clearly_exceeds(weight_of(product, contact, direction),
                                            weight_of(product, largest, direction))) {
                largest = contact;
                own = *body;
            }
        }
    const struct body *body = &product->bodies[own],
                      *host = largest ? &product->bodies[largest->other] : NULL;
    struct point guide =
        !largest                                       ? body->centre
        : hardware_is_along(body->hardware, direction) ? body->hardware->head
        : hardware_is_along(host->hardware, direction) && largest->interface->is_fit
            ? host->hardware->head
            : largest->interface->middle;
    if (largest) {
        extend_along(largest->interface, direction, range);
        move->host = host->parts.items[0];
    }
    if (hardware_is_along(body->hardware, direction) || range[0] > range[1]) {
        struct basis basis = basis_about(direction);
        range[0] = bodies_extent(product, list_of_one(&own), &basis).min[2];
        range[1] = fmax(range[0], all[1]);
    }
    move->tip = point_step(guide, direction, range[0] - point_dot(guide, direction));
    move->seat = point_step(move->tip, direction, range[1] - range[0]);
}

static uint32_t find_blocker(const struct bench *bench, const struct unit *unit) {
    index_list blockers = {0};
    for (int slack = unit->way.slack; slack-- > 0 && !blockers.count;)
        way_blockers(bench->product,
                     &(struct way_request){unit->bodies, bench->present, .slack = slack},
                     &unit->way, &blockers);
    list_sort(blockers);
    uint32_t part =
        blockers.count ? bench->product->bodies[blockers.items[0]].parts.items[0] : NO_INDEX;
    pool_free(blockers.items);
    return part;
}

static struct point bend_of(const struct plan_move *move) {
    return point_scale(move->legs[0].direction, move->leg_count == 2 ? move->legs[0].distance : 0);
}

/* Sets its legs, and returns how far along the last it waits. */
static double find_legs(const struct bench *bench, const struct unit *unit,
                        struct plan_move *move) {
    const struct product *product = bench->product;
    move->leg_count = unit->way.leg_count;
    for (uint32_t i = 0; i < move->leg_count; i++)
        move->legs[i] = (struct plan_leg){heading_direction(product, unit->way.headings[i]),
                                          i + 1 < move->leg_count ? unit->way.first_length : 0};
    struct plan_leg *last = &move->legs[move->leg_count - 1];
    find_seat(bench, unit, move->legs[0].direction, move);
    if (move->leg_count == 1)
        last->distance = point_distance(move->tip, move->seat);
    struct track track = track_of(product, unit->bodies, NULL, bend_of(move), last->direction);
    struct box_walk walk = product_walk(product, &track.bounds, last->direction, INFINITY);
    double behind = 0, radius = bounds_radius(&track.bounds);
    for (uint32_t other; product_walk_next(product, &walk, &other);) {
        if (!bench->present[other])
            continue;
        last->distance =
            fmax(last->distance, track_clearance(product, &track, other, (struct point){0, 0, 0}));
        if (point_length(bench->offsets[other]) > 0)
            behind = fmax(behind, track_clearance(product, &track, other, bench->offsets[other]));
    }
    EACH (body, unit->bodies)
        EACH (contact, product->bodies[*body].contacts)
            behind = fmax(behind, point_dot(bench->offsets[contact->other], last->direction));
    double gap = OWN_GAP * radius + fmin(ASSEMBLY_GAP * bounds_radius(&bench->bounds), radius);
    return fmax(last->distance + gap, behind + gap / 2);
}

static void set_offset(struct bench *bench, const struct unit *unit, struct plan_move *move,
                       double distance) {
    move->offset = point_step(bend_of(move), move->legs[move->leg_count - 1].direction, distance);
    EACH (body, unit->bodies)
        bench->offsets[*body] = move->offset;
}

static bool go_alike(const struct unit *a, const struct unit *b) {
    return a->alike == b->alike && a->way.leg_count == 1 && b->way.leg_count == 1 &&
           a->way.headings[0] == b->way.headings[0];
}

/* Of a run of equal pieces. Those that wait behind one another stay as they are. */
static void level(struct bench *bench, const struct unit *units, size_t count,
                  struct plan_move *moves) {
    double least = INFINITY, most = 0;
    bool are_stacked = false;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, point_length(moves[i].offset));
        most = fmax(most, point_length(moves[i].offset));
        are_stacked |= moves[i].host != NO_INDEX &&
                       item_of_part(bench->product->items, moves[i].host) ==
                           item_of_part(bench->product->items,
                                        bench->product->bodies[units->lead].parts.items[0]);
    }
    for (size_t i = 0; count > 1 && !are_stacked && most < LEVEL_RATIO * least && i < count; i++)
        set_offset(bench, &units[i], &moves[i], most);
}

void moves_measure(struct bench *bench, const struct unit *units, size_t count,
                   struct plan_move *moves) {
    const struct product *product = bench->product;
    for (size_t i = 0, run = 0; i < count; i++) {
        const struct unit *unit = &units[i];
        moves[i].host = NO_INDEX;
        moves[i].blocker = find_blocker(bench, unit);
        moves[i].tip = moves[i].seat = product->bodies[unit->lead].centre;
        if (unit->way.leg_count)
            set_offset(bench, unit, &moves[i], find_legs(bench, unit, &moves[i]));
        list_mark(unit->bodies, bench->present, true);
        if (bounds_are_empty(&bench->bounds))
            bench->bounds = product->bodies[unit->lead].bounds;
        if (i + 1 == count || !go_alike(unit, unit + 1)) {
            level(bench, units + run, i + 1 - run, moves + run);
            run = i + 1;
        }
    }
    for (const struct unit *unit = units; unit < units + count; unit++)
        EACH (body, unit->bodies) {
            bench->offsets[*body] = (struct point){0, 0, 0};
            bounds_merge(&bench->bounds, &product->bodies[*body].bounds);
        }
}
