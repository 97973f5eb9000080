/* Bodies are placed in the order of assembly, so each goes beyond what it is fitted on to. */
#include "renderer/assembly/explode/explosion.h"

#include <assert.h>
#include <string.h>

#include "renderer/assembly/explode/occlusion.h"
#include "renderer/assembly/solids/overlap.h"
#include "renderer/assembly/steps/clearance.h"

/* Lengths are shares of the scene's radius. */
static const struct {
    double least_gap, gap_share; /* the second is of the body's own radius */
    double most_extra;           /* that a body goes to be seen, in so many trials */
    int trials;
    double distance_cost; /* of going one radius further, against 1 for hiding a whole body */
    double alike_ratio;   /* equal bodies that need distances within this get the same one */
    double same_line;
    double touch; /* as a share of the smaller body's size */
} SPREAD = {0.07, 0.15, 1.2, 24, 0.7, 1.6, 5e-3, 0.02};

struct spreader {
    const struct product *product;
    const struct assembly_plan *plan;
    struct occlusion_map *map;
    struct part_motion *motions;
    struct point *offsets; /* by body: from the base of the assembly that it was last placed in */
    index_list placed;
    double radius;
};

/* A move while its distance is being chosen. */
struct pending {
    const struct plan_move *move;
    index_list bodies;
    index_list near; /* the placed bodies that it could meet */
    size_t surveyed; /* of the placed bodies */
    struct point start, bend, direction;
    struct point tip, seat; /* as a move's */
    struct track track;
    uint32_t parent, seat_body;
    double least, gap, distance;
};

static bool is_in_line(const struct spreader *spreader, struct point a, struct point b,
                       struct point direction) {
    return point_length(point_cross(point_sub(a, b), direction)) <
           SPREAD.same_line * spreader->radius;
}

static struct bounds box_at(const struct spreader *spreader, uint32_t body, struct point offset) {
    return bounds_shifted(spreader->product->bodies[body].bounds,
                          point_add(spreader->offsets[body], offset), 0);
}

/* It must pass what it came off, and follows the furthest of that. */
static void survey(const struct spreader *spreader, struct pending *pending) {
    const struct product *product = spreader->product;
    struct point direction = pending->direction, home = point_sub(pending->start, pending->bend);
    struct bounds swept = pending->track.bounds,
                  far = bounds_shifted(swept, point_scale(direction, 100 * spreader->radius), 0);
    struct bounds seated = bounds_shifted(swept, point_scale(pending->start, -1), 0);
    bounds_merge(&swept, &far);
    for (; pending->surveyed < spreader->placed.count;
         pending->surveyed++, task_spend(product->task, 6)) {
        uint32_t other = spreader->placed.items[pending->surveyed];
        struct point offset = spreader->offsets[other];
        struct bounds box = box_at(spreader, other, (struct point){0, 0, 0});
        if (bounds_meet(&swept, &box, 0))
            LIST_ADD(product->task, pending->near, other);
        if (!is_in_line(spreader, offset, home, direction))
            continue;
        if (pending->move->leg_count == 1 &&
            bounds_meet(&seated, &product->bodies[other].bounds, 0) &&
            point_dot(point_sub(offset, spreader->offsets[pending->seat_body]), direction) < 0 &&
            track_clearance(product, &pending->track, other, pending->start) > 0)
            pending->seat_body = other;
        double clearance = bounds_meet(&swept, &box, 0)
                               ? track_clearance(product, &pending->track, other, offset)
                               : 0;
        if (clearance > pending->least &&
            point_dot(point_sub(offset, spreader->offsets[pending->parent]), direction) > 0)
            pending->parent = other;
        pending->least = fmax(pending->least, clearance);
    }
}

static index_list bodies_of(const struct spreader *spreader, const struct plan_move *move) {
    index_list bodies = {0};
    struct part_run run = plan_move_parts(spreader->plan, move);
    for (uint32_t i = 0; i < run.count; i++) {
        uint32_t body = spreader->product->body_of_part[run.parts[i]];
        if (spreader->product->bodies[body].parts.items[0] == run.parts[i])
            LIST_ADD(spreader->product->task, bodies, body);
    }
    return bodies;
}

/* If they touch, the trail is moved to run through where they do. */
static bool seat_on(const struct product *product, const struct body *own, const struct body *other,
                    struct pending *pending) {
    double reach = SPREAD.touch * fmin(own->size, other->size), low = INFINITY, high = -INFINITY;
    struct touches found = {0};
    struct bounds bounds = EMPTY_BOUNDS;
    struct point direction = pending->direction;
    EACH (part, own->parts)
        EACH (other_part, other->parts)
            if (bounds_meet(&product->solids[*part].bounds, &product->solids[*other_part].bounds,
                            reach))
                touches_add(product->task, &found, &product->solids[*part],
                            &product->solids[*other_part], reach);
    EACH (touch, found.each) {
        bounds_add(&bounds, touch->at);
        low = fmin(low, point_dot(touch->at, direction));
        high = fmax(high, point_dot(touch->at, direction));
    }
    pool_free(found.each.items);
    if (!found.each.count)
        return false;
    if (pending->bodies.count == 1 && hardware_is_along(own->hardware, direction))
        return true;
    struct point guide = hardware_is_along(own->hardware, direction)     ? own->hardware->head
                         : hardware_is_along(other->hardware, direction) ? other->hardware->head
                                                                         : bounds_middle(&bounds);
    pending->tip = point_step(guide, direction, low - point_dot(guide, direction));
    pending->seat = point_step(pending->tip, direction, high - low);
    return true;
}

/* Of the bodies that it touches, it follows the one that has gone furthest its way, unless that is
 * a small thing such as a key. */
static uint32_t choose_parent(const struct spreader *spreader, struct pending *pending) {
    const struct product *product = spreader->product;
    assert(spreader->placed.items);
    uint32_t host = pending->move->host,
             parent = host == NO_INDEX ? spreader->placed.items[0] : product->body_of_part[host];
    EACH (other, spreader->placed) {
        const struct body *candidate = &product->bodies[*other];
        double further = point_dot(point_sub(spreader->offsets[*other], spreader->offsets[parent]),
                                   pending->direction);
        for (size_t i = 0; further > SPREAD.same_line * spreader->radius &&
                           i < pending->bodies.count && parent != *other;
             i++) {
            const struct body *own = &product->bodies[pending->bodies.items[i]];
            bool may_lead = 2 * candidate->size > own->size ||
                            hardware_is_along(candidate->hardware, pending->direction);
            task_spend(product->task, 6);
            parent = may_lead && seat_on(product, own, candidate, pending) ? *other : parent;
        }
    }
    return parent;
}

static struct pending pending_of(const struct spreader *spreader, const struct plan_move *move) {
    const struct product *product = spreader->product;
    const struct plan_leg *last = &move->legs[move->leg_count - 1];
    struct pending pending = {move,
                              bodies_of(spreader, move),
                              .direction = last->direction,
                              .least = last->distance,
                              .tip = move->tip,
                              .seat = move->seat,
                              .bend =
                                  point_scale(move->legs[0].direction,
                                              move->leg_count == 2 ? move->legs[0].distance : 0)};
    assert(pending.bodies.items);
    pending.parent = pending.seat_body = choose_parent(spreader, &pending);
    pending.start = point_add(spreader->offsets[pending.parent], pending.bend);
    pending.track =
        track_of(product, pending.bodies, spreader->offsets, pending.start, pending.direction);
    pending.gap =
        SPREAD.least_gap * spreader->radius +
        SPREAD.gap_share * bounds_radius(&product->bodies[pending.bodies.items[0]].bounds);
    survey(spreader, &pending);
    return pending;
}

/* False only if its surface is certainly outside the box. */
static bool may_enter(const struct spreader *spreader, uint32_t body, struct point offset,
                      struct bounds box) {
    box = bounds_shifted(box, point_scale(point_add(spreader->offsets[body], offset), -1), 0);
    EACH (part, spreader->product->bodies[body].parts) {
        const struct solid *solid = &spreader->product->solids[*part];
        if (!bounds_meet(&solid->bounds, &box, 0))
            continue;
        struct box_walk walk = solid_walk_probes(solid, &box, point_of_axis(0), 0);
        walk.tree = &solid->shape->triangle_tree;
        for (uint32_t i; box_walk_next(&walk, &i); task_spend(spreader->product->task, 10)) {
            struct box3 triangle = box3_of_triangle(&solid->shape->corners[(size_t)3 * i]);
            if (box_walk_meets(&walk, &triangle))
                return true;
        }
    }
    return false;
}

static bool collides(const struct spreader *spreader, const struct pending *pending,
                     double distance) {
    const struct point still = {0, 0, 0},
                       offset = point_step(pending->start, pending->direction, distance);
    task_spend(spreader->product->task, 10 * pending->near.count * pending->bodies.count);
    EACH (body, pending->bodies)
        EACH (other, pending->near)
            if (may_enter(spreader, *other, still, box_at(spreader, *body, offset)) &&
                may_enter(spreader, *body, offset, box_at(spreader, *other, still)))
                return true;
    return false;
}

/* The extra distance, common to a batch, that best trades visibility against compactness. */
static double choose_extra(const struct spreader *spreader, const struct pending *batch,
                           size_t count) {
    double best = 0, least_cost = INFINITY;
    for (int trial = 0; trial < SPREAD.trials; trial++) {
        double share = SPREAD.most_extra * trial / SPREAD.trials,
               cost = SPREAD.distance_cost * share;
        for (const struct pending *pending = batch; pending < batch + count && cost < least_cost;
             pending++) {
            double distance = pending->distance + share * spreader->radius, hidden = 0;
            struct point offset = point_step(pending->start, pending->direction, distance);
            EACH (body, pending->bodies)
                hidden += occlusion_cost(spreader->map, *body,
                                         point_add(spreader->offsets[*body], offset));
            cost += hidden / sqrt((double)count * pending->bodies.count);
            cost += cost < least_cost && collides(spreader, pending, distance) ? 1.0 / count : 0;
        }
        best = cost < least_cost ? share * spreader->radius : best;
        least_cost = fmin(least_cost, cost);
    }
    return best;
}

static void follow_first(struct part_run run, struct part_motion *motions) {
    for (uint32_t i = 1; i < run.count; i++)
        motions[run.parts[i]].parent = motions[run.parts[i]].seat_part = run.parts[0];
}

/* The parts of a piece follow its first. Those of a sub-assembly already have their parents. */
static void place(struct spreader *spreader, const struct plan_move *move, index_list bodies,
                  struct point offset) {
    if (move->piece != NO_INDEX)
        follow_first(plan_move_parts(spreader->plan, move), spreader->motions);
    EACH (body, bodies) {
        spreader->offsets[*body] = point_add(spreader->offsets[*body], offset);
        LIST_ADD(spreader->product->task, spreader->placed, *body);
        occlusion_draw(spreader->map, *body, spreader->offsets[*body]);
    }
    pool_free(bodies.items);
}

/* A bolt's trail runs through all that it clamps, to where it enters the last. */
static struct point seat_of(const struct spreader *spreader, const struct pending *pending) {
    const struct plan_move *move = pending->move;
    if (move->leg_count == 2)
        return pending->seat;
    double entry =
        track_clearance(spreader->product, &pending->track, pending->seat_body, pending->start) +
        pending->track.extent.min[2] -
        point_dot(point_add(pending->start, pending->tip), pending->direction);
    return point_step(pending->tip, pending->direction,
                      fmax(fmin(entry, point_distance(pending->tip, pending->seat)), 0));
}

static void commit(struct spreader *spreader, struct pending *pending, double extra) {
    const struct body *bodies = spreader->product->bodies;
    const struct plan_move *move = pending->move;
    survey(spreader, pending);
    double distance = fmax(pending->distance + extra, pending->least + pending->gap);
    while (collides(spreader, pending, distance))
        distance += SPREAD.least_gap * spreader->radius;
    struct point offset = point_step(pending->start, pending->direction, distance);
    spreader->motions[spreader->plan->parts[move->first_part]] =
        (struct part_motion){bodies[pending->parent].parts.items[0],
                             bodies[pending->seat_body].parts.items[0],
                             point_sub(offset, spreader->offsets[pending->parent]),
                             pending->bend,
                             pending->tip,
                             seat_of(spreader, pending)};
    place(spreader, move, pending->bodies, offset);
    pool_free(pending->near.items);
}

static void place_batch(struct spreader *spreader, const struct plan_move *moves, size_t count) {
    struct pending *batch = task_alloc(spreader->product->task, count, sizeof *batch);
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < count; i++) {
        batch[i] = pending_of(spreader, &moves[i]);
        batch[i].distance = batch[i].least + batch[i].gap;
        least = fmin(least, batch[i].distance);
    }
    for (size_t i = 0; i < count; i++)
        most = fmax(most, batch[i].distance <= SPREAD.alike_ratio * least ? batch[i].distance : 0);
    for (size_t i = 0; i < count; i++)
        batch[i].distance = fmax(batch[i].distance, most);
    double extra = choose_extra(spreader, batch, count);
    for (size_t i = 0; i < count; i++)
        commit(spreader, &batch[i], extra);
    pool_free(batch);
}

/* Equal things go as a batch, unless one is fitted to another. */
static bool joins_batch(const struct spreader *spreader, const struct plan_move *first,
                        const struct plan_move *move) {
    const struct item_piece *pieces = spreader->product->items->pieces;
    if (move->assembly != first->assembly ||
        (move->piece != NO_INDEX && pieces[move->piece].item != pieces[first->piece].item))
        return false;
    struct part_run batch = {spreader->plan->parts + first->first_part,
                             move->first_part - first->first_part};
    task_spend(spreader->product->task, batch.count);
    for (uint32_t i = 0; i < batch.count; i++)
        if (batch.parts[i] == move->host)
            return false;
    return true;
}

static void spread_copy(struct spreader *spreader, uint32_t assembly, uint32_t copy) {
    const struct assembly_plan *plan = spreader->plan;
    occlusion_clear(spreader->map);
    spreader->placed.count = 0;
    for (const struct plan_step *step = plan->steps; step < plan->steps + plan->step_count;
         step++) {
        const struct plan_move *move = plan->moves + step->first_move,
                               *end = move + step->all_move_count;
        for (const struct plan_move *next; step->assembly == assembly && move < end; move = next) {
            next = move + 1;
            if (plan_copy_of_move(plan, step, move) != copy)
                continue;
            while (move->leg_count && next < end && plan_copy_of_move(plan, step, next) == copy &&
                   joins_batch(spreader, move, next))
                next++;
            if (move->leg_count)
                place_batch(spreader, move, next - move);
            else
                place(spreader, move, bodies_of(spreader, move), (struct point){0, 0, 0});
        }
    }
}

/* A sub-assembly is exploded on its own first, and then moved as it stands. */
static void spread_assembly(struct spreader *spreader, uint32_t assembly, bool *is_spread) {
    const struct assembly_plan *plan = spreader->plan;
    is_spread[assembly] = true;
    for (const struct plan_step *step = plan->steps; step < plan->steps + plan->step_count; step++)
        for (uint32_t i = 0; step->assembly == assembly && i < step->all_move_count; i++) {
            uint32_t inner = plan->moves[step->first_move + i].assembly;
            if (inner != NO_INDEX && !is_spread[inner])
                spread_assembly(spreader, inner, is_spread);
        }
    for (uint32_t copy = 0; copy < plan->assemblies[assembly].count; copy++)
        spread_copy(spreader, assembly, copy);
}

static void follow_offsets(const struct assembly_plan *plan, struct part_motion *motions) {
    for (const struct plan_move *move = plan->moves; move < plan->moves + plan->move_count;
         move++) {
        struct part_run run = plan_move_parts(plan, move);
        motions[run.parts[0]] = (struct part_motion){NO_INDEX, NO_INDEX, move->offset,
                                                     .tip = move->tip, .seat = move->seat};
        follow_first(run, motions);
    }
}

struct request {
    const struct part_table *table;
    const struct item_table *items;
    const struct plan_options *options;
    const struct assembly_plan *plan;
    struct point to_viewer;
    struct part_motion *motions;
};

static void spread(struct task *task, void *context) {
    const struct request *request = context;
    uint32_t count, *groups = plan_groups(task, request->items, request->options, &count);
    struct product product =
        product_create(task, request->table, request->items, groups, request->options->up);
    struct spreader spreader = {&product,
                                request->plan,
                                occlusion_create(&product, request->to_viewer),
                                request->motions,
                                task_zeroed(task, product.count, sizeof(struct point)),
                                .radius = request->table->radius};
    spread_assembly(&spreader, PLAN_PRODUCT,
                    task_zeroed(task, request->plan->assembly_count, sizeof(bool)));
}

struct explosion *explosion_create(struct task *task, const struct part_table *table,
                                   const struct item_table *items,
                                   const struct plan_options *options,
                                   const struct assembly_plan *plan, struct point to_viewer) {
    size_t bytes = sizeof(struct explosion) + table->count * sizeof(struct part_motion);
    struct explosion *draft = task_zeroed(task, 1, bytes);
    *draft = (struct explosion){.bytes = bytes, .part_count = table->count};
    for (uint32_t i = 0; i < table->count; i++)
        draft->parts[i] =
            (struct part_motion){NO_INDEX, NO_INDEX, .tip = bounds_middle(&table->parts[i].bounds),
                                 .seat = bounds_middle(&table->parts[i].bounds)};
    if (plan->is_radial)
        follow_offsets(plan, draft->parts);
    else
        task_run_within(task, spread,
                        &(struct request){table, items, options, plan, to_viewer, draft->parts});
    struct explosion *lasting = memcpy(task_alloc_lasting(task, bytes), draft, bytes);
    pool_free(draft);
    return lasting;
}
