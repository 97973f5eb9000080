#include "renderer/assembly/order/contacts.h"

#include <stdlib.h>

#include "renderer/assembly/solids/overlap.h"
#include "renderer/base/parallel.h"
#include "renderer/base/sets.h"

/* The widest gap that is a contact: a share of the smaller size, or of a screw's diameter. */
static const double REACH = 0.04, MOST_REACH_MM = 1, CLEARANCE_HOLE = 0.3;
/* A body that touches nothing rests on what is this many times as far. */
static const double FAR_REACH = 5;
/* 1 − |Σ a n| / Σ a is 0 on a flat, 0.36 on half of a cylinder, and 1 in a bore. */
static const double FIT_WRAP = 0.5;
/* The share of the smaller surface below which a contact bears nothing. */
static const double LEAST_BEARING = 0.005;

struct pair {
    uint32_t bodies[2];
    double reach;
    struct contact sides[2];
};

struct search {
    const struct product *product;
    LIST(struct pair) pairs;
};

static double reach_of(const struct product *product, const struct body *body) {
    double reach = REACH * body->size;
    if (product->items->unit_is_known)
        reach = fmin(reach, fmax(MOST_REACH_MM / product->items->millimetres, reach / 10));
    return reach;
}

static double reach_between(const struct product *product, const struct body *a,
                            const struct body *b) {
    double reach = fmin(reach_of(product, a), reach_of(product, b));
    for (int i = 0; i < 2; i++) {
        const struct body *body = i ? a : b;
        if (body->kind == ITEM_SCREW && body->hardware)
            reach = fmax(reach, CLEARANCE_HOLE * body->hardware->diameter);
    }
    return reach;
}

struct wrap {
    struct point push;
    double area;
};

static void wrap_add(struct wrap *wrap, struct point normal, double area) {
    wrap->push = point_step(wrap->push, normal, area);
    wrap->area += area;
}

static bool wraps(const struct wrap *wrap) {
    return point_length(wrap->push) < (1 - FIT_WRAP) * wrap->area;
}

static void measure_about_axis(const struct hardware *own, const struct touches *touches,
                               double reach, struct contact *contact) {
    struct wrap outside = {0}, shank = {0};
    double bearing = 0;
    contact->along = own->length;
    EACH (touch, touches->each) {
        struct point from = point_sub(touch->at, own->head);
        double along = point_dot(from, own->direction),
               forward = point_dot(touch->normal, own->direction);
        struct point radial = point_unit(point_step(from, own->direction, -along));
        bool is_outside = point_dot(radial, touch->normal) > 0.4;
        bool is_shank = is_outside && along > own->head_length;
        bool bears = forward > 0.5 && along < 1.05 * own->head_length && touch->gap < reach / 2;
        wrap_add(&outside, radial, is_outside * touch->area);
        wrap_add(&shank, radial, is_shank * touch->area);
        bearing += bears * touch->area;
        if (is_shank || bears)
            contact->along = fmin(contact->along, along);
    }
    contact->sheathed = wraps(&outside) ? outside.area / (M_PI * own->diameter * own->length) : 0;
    contact->passes_through = wraps(&shank) || bearing > 0.2 * own->diameter * own->diameter;
}

/* Two flats, or two facets of a cylinder, leave the direction that lies in both. */
static void suggest_axes(struct flats *flats, struct interface *interface) {
    flats_sort(flats);
    for (int i = 0; i < 2 && i < flats->count; i++)
        if (flats->each[i].area > 0.15 * interface->area)
            interface->axes[i] = flats->each[i].normal;
    for (int i = 0; i < CONTACT_FLATS && i < flats->count; i++)
        interface->flats[i] = flats->each[i].normal;
    if (flats->count > 1)
        interface->axes[2] = point_unit(point_cross(flats->each[0].normal, flats->each[1].normal));
}

/* Returns the sum of area × normal. */
static struct point summarise(const struct touches *touches, double reach,
                              struct interface *interface) {
    struct flats flats = {0};
    struct wrap wrap = {0};
    struct bounds bounds = EMPTY_BOUNDS;
    size_t count = touches->each.count;
    EACH (touch, touches->each) {
        double area = touch->area * (1 - 0.9 * touch->gap / reach);
        interface->gap = fmin(interface->gap, touch->gap);
        flats_add(&flats, touch->normal, area);
        wrap_add(&wrap, touch->normal, area);
        bounds_add(&bounds, touch->at);
    }
    interface->area = wrap.area;
    interface->is_fit = wraps(&wrap);
    interface->middle = bounds_middle(&bounds);
    interface->point_count = count < CONTACT_POINTS ? count : CONTACT_POINTS;
    for (int i = 0; i < interface->point_count; i++)
        interface->points[i] = touches->each.items[i * count / interface->point_count].at;
    suggest_axes(&flats, interface);
    return wrap.push;
}

static struct touches touches_of(struct task *task, const struct product *product,
                                 const struct body *own, const struct body *other, double reach) {
    struct touches touches = {0};
    EACH (part, own->parts)
        EACH (other_part, other->parts) {
            const struct solid *a = &product->solids[*part], *b = &product->solids[*other_part];
            task_spend(task, 2);
            if (bounds_meet(&a->bounds, &b->bounds, reach))
                touches_add(task, &touches, a, b, reach);
        }
    return touches;
}

static void measure_pair(struct task *task, void *context, uint32_t number) {
    const struct search *search = context;
    struct pair *pair = &search->pairs.items[number];
    const struct body *bodies[2] = {&search->product->bodies[pair->bodies[0]],
                                    &search->product->bodies[pair->bodies[1]]};
    struct touches touches[2];
    for (int i = 0; i < 2; i++)
        touches[i] = touches_of(task, search->product, bodies[i], bodies[!i], pair->reach);
    /* The smaller body's probes are the finer. */
    int finer = clearly_exceeds(bodies[0]->area, bodies[1]->area);
    finer = touches[finer].each.count ? finer : !finer;
    if (touches[finer].each.count || touches[0].shared_area > 0) {
        struct interface *interface = task_alloc(task, 1, sizeof *interface);
        *interface =
            (struct interface){pair->reach, .depth = fmax(touches[0].depth, touches[1].depth)};
        struct point push = summarise(&touches[finer], pair->reach, interface);
        interface->bears = interface->area > LEAST_BEARING * bodies[finer]->area &&
                           (interface->is_fit || interface->gap < pair->reach / 8);
        if (!interface->point_count)
            interface->middle = bodies[finer]->centre;
        for (int i = 0; i < 2; i++) {
            pair->sides[i] = (struct contact){pair->bodies[!i], interface,
                                              point_scale(push, i == finer ? 1 : -1),
                                              .shared = touches[i].shared_area / bodies[i]->area};
            if (bodies[i]->hardware)
                measure_about_axis(bodies[i]->hardware, &touches[i], pair->reach, &pair->sides[i]);
        }
    }
    pool_free(touches[0].each.items);
    pool_free(touches[1].each.items);
}

/* Those in different `sets` whose boxes are within so many reaches. False if there are too many. */
static bool list_pairs(struct search *search, const uint32_t *sets, double reaches) {
    const struct product *product = search->product;
    search->pairs.count = 0;
    for (uint32_t a = 0; a < product->count && search->pairs.count <= MOST_NEAR_PAIRS; a++) {
        const struct body *body = &product->bodies[a];
        struct box_walk walk = product_walk(product, &body->bounds, product->up, 0);
        float margin = reaches * REACH * body->size / product->table->radius;
        walk.pad = add3(walk.pad, (struct vec3){margin, margin, margin});
        for (uint32_t b; product_walk_next(product, &walk, &b);) {
            double reach = reaches * reach_between(product, body, &product->bodies[b]);
            if (a < b && sets[a] != sets[b] &&
                bounds_meet(&body->bounds, &product->bodies[b].bounds, reach))
                LIST_ADD(product->task, search->pairs, (struct pair){{a, b}, .reach = reach});
        }
    }
    return search->pairs.count <= MOST_NEAR_PAIRS;
}

static void add_contact(struct product *product, const struct pair *pair, uint32_t *sets) {
    for (int i = 0; i < 2; i++)
        LIST_ADD(product->task, product->bodies[pair->bodies[i]].contacts, pair->sides[i]);
    sets_join(sets, pair->bodies[0], pair->bodies[1]);
}

static int by_gap(const void *first, const void *second) {
    const struct pair *a = first, *b = second;
    double gaps[2];
    for (int i = 0; i < 2; i++) {
        const struct pair *pair = i ? b : a;
        gaps[i] = pair->sides->interface ? pair->sides->interface->gap : INFINITY;
    }
    if (gaps[0] != gaps[1])
        return gaps[0] < gaps[1] ? -1 : 1;
    int side = a->bodies[0] == b->bodies[0];
    return a->bodies[side] < b->bodies[side] ? -1 : 1;
}

/* Kruskal's method: each group is joined by its narrowest gap. */
static void bridge_gaps(struct product *product, struct search *search, uint32_t *sets) {
    for (uint32_t i = 0; i < product->count; i++)
        sets[i] = sets_find(sets, i);
    if (!list_pairs(search, sets, FAR_REACH) || !search->pairs.count)
        return;
    parallel_for(product->task, search->pairs.count, measure_pair, search);
    qsort(search->pairs.items, search->pairs.count, sizeof *search->pairs.items, by_gap);
    EACH (pair, search->pairs)
        if (pair->sides->interface &&
            sets_find(sets, pair->bodies[0]) != sets_find(sets, pair->bodies[1])) {
            pair->sides->interface->is_bridge = true;
            add_contact(product, pair, sets);
        }
}

static int by_other(const void *first, const void *second) {
    return ((const struct contact *)first)->other < ((const struct contact *)second)->other ? -1
                                                                                            : 1;
}

bool contacts_find(struct product *product) {
    struct search search = {.product = product};
    uint32_t *sets = sets_create(product->task, product->count);
    if (!list_pairs(&search, sets, 1))
        return false;
    parallel_for(product->task, search.pairs.count, measure_pair, &search);
    EACH (pair, search.pairs)
        if (pair->sides->interface)
            add_contact(product, pair, sets);
    bridge_gaps(product, &search, sets);
    for (struct body *body = product->bodies; body < product->bodies + product->count; body++)
        if (body->contacts.count)
            qsort(body->contacts.items, body->contacts.count, sizeof(struct contact), by_other);
    pool_free(search.pairs.items);
    pool_free(sets);
    return true;
}

uint32_t *contacts_connect(const struct product *product, const bool *among) {
    uint32_t *sets = sets_create(product->task, product->count);
    for (uint32_t i = 0; i < product->count; i++)
        EACH (contact, product->bodies[i].contacts)
            if (among[i] && among[contact->other] &&
                (!contact->interface->is_bridge || contact->interface->is_fit))
                sets_join(sets, i, contact->other);
    for (uint32_t i = 0; i < product->count; i++)
        sets[i] = sets_find(sets, i);
    return sets;
}
