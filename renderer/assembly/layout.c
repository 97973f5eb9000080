/* Parts are placed in the order of assembly, so each goes beyond what it is fitted on to. */
#include "renderer/assembly/layout.h"

#include "renderer/figure/tuning.h"

struct layout {
    struct blocking *graph;
    struct occlusion_map *map;
    struct part_motion *motions;
    struct point *offsets; /* from the base of the sequence that the part was last placed in */
    bool *is_placed;
    uint32_t base;           /* of the sequence being placed */
    uint32_t *placed_before; /* by part: how many were placed before its unit */
    LIST(uint32_t) placed;
};

/* A removal while its distance is being chosen. */
struct flight {
    const struct removal *removal;
    struct point direction;
    uint32_t seat;
    double least, distance;
};

static bool same_line(struct point a, struct point b, struct point direction) {
    return point_length(point_cross(point_sub(a, b), direction)) < figure_tuning.contact_distance;
}

static bool touches(const struct relation *relation) {
    return relation->embedded || relation->contact[0] + relation->contact[1] > 0;
}

/* Seats compare by rank, and then by score. */
struct seat {
    uint32_t part;
    enum { NO_SEAT, BEHIND, SLIGHT, TOUCHING } rank;
    double score;
};

/* Among parts in contact, the one that has gone furthest this way, then the one most sat on. */
static struct seat rate_seat(const struct layout *layout, const struct flight *flight,
                             const struct blocking_part *part, const struct relation *relation) {
    const struct blocking_part *largest = &layout->graph->parts[flight->removal->unit.largest];
    int back = !flight->removal->heading.way;
    bool touching = touches(relation);
    for (size_t i = 0; !touching && i < part->touching.count; i++)
        touching = part->touching.items[i] == relation->other;
    if (!touching)
        return (struct seat){relation->other, BEHIND, -relation->gap[back]};
    bool slight = !largest->in_bore &&
                  largest->shape.area >
                      figure_tuning.seat_ratio * layout->graph->parts[relation->other].shape.area;
    return (struct seat){relation->other, slight ? SLIGHT : TOUCHING,
                         point_dot(layout->offsets[relation->other], flight->direction) +
                             figure_tuning.least_gap *
                                 sqrt(relation->contact[back] / largest->shape.area)};
}

static uint32_t choose_seat(struct layout *layout, const struct flight *flight) {
    const struct removal *removal = flight->removal;
    struct seat best = {layout->base, NO_SEAT, 0};
    for (size_t i = 0; i < removal->unit.parts.count; i++) {
        uint32_t part = removal->unit.parts.items[i];
        struct relations all = blocking_relations(layout->graph, part, removal->heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++) {
            if (!layout->is_placed[r->other])
                continue;
            struct seat seat = rate_seat(layout, flight, &layout->graph->parts[part], r);
            if (seat.rank > best.rank || (seat.rank == best.rank && seat.score > best.score))
                best = seat;
        }
    }
    return best.part;
}

static struct point offset_at(const struct layout *layout, const struct flight *flight,
                              uint32_t part, double distance) {
    return point_step(point_add(layout->offsets[part], layout->offsets[flight->seat]),
                      flight->direction, distance);
}

/* How far a unit must go to be past all that it sits on, or in, or round. */
static double least_distance(struct layout *layout, const struct flight *flight) {
    const struct removal *removal = flight->removal;
    int way = removal->heading.way;
    double least = 0;
    for (size_t i = 0; i < removal->unit.parts.count; i++) {
        uint32_t part = removal->unit.parts.items[i];
        struct point start = offset_at(layout, flight, part, 0);
        struct relations all = blocking_relations(layout->graph, part, removal->heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++) {
            bool engaged = r->clearance[0] > 0 && r->clearance[1] > 0;
            struct point other = layout->offsets[r->other];
            if (layout->is_placed[r->other] && same_line(start, other, flight->direction) &&
                (engaged || r->grazed[!way] > 0 || r->blocked[way] > 0))
                least = fmax(least, fmax(r->clearance[way], 0) +
                                        point_dot(point_sub(other, start), flight->direction));
        }
    }
    return least + figure_tuning.least_gap +
           figure_tuning.gap_share * layout->graph->parts[removal_lead(removal)].shape.radius;
}

static bool collides(struct layout *layout, const struct flight *flight, double distance) {
    const struct blocking_part *parts = layout->graph->parts;
    const struct unit *unit = &flight->removal->unit;
    for (size_t i = 0; i < unit->parts.count; i++) {
        struct point offset = offset_at(layout, flight, unit->parts.items[i], distance);
        task_spend(layout->graph->task, layout->placed.count);
        for (size_t k = 0; k < layout->placed.count; k++) {
            uint32_t other = layout->placed.items[k];
            if (shapes_may_meet(layout->graph->task, &parts[unit->parts.items[i]].shape,
                                &parts[other].shape, point_sub(layout->offsets[other], offset)))
                return true;
        }
    }
    return false;
}

/* Whether a box meets any of the first `count` placed parts, while they are in their seats. */
static bool meets_seated(struct layout *layout, struct bounds box, struct point offset,
                         size_t count) {
    task_spend(layout->graph->task, count);
    for (size_t i = 0; i < count; i++)
        if (shape_may_enter(layout->graph->task,
                            &layout->graph->parts[layout->placed.items[i]].shape, box, offset))
            return true;
    return false;
}

/* Whether a unit, once it is out, is carried sideways into what its seat leaves behind. */
static bool is_dragged_through(struct layout *layout, const struct flight *flight,
                               double distance) {
    const struct unit *unit = &flight->removal->unit;
    struct point at = point_scale(flight->direction, distance);
    for (uint32_t seat = flight->seat; seat != NO_INDEX; seat = layout->motions[seat].seat) {
        struct point leg = layout->motions[seat].shift;
        if (!(point_length(layout->offsets[seat]) > 0))
            break;
        struct bounds swept = unit->bounds;
        bounds_add(&swept, point_add(point_of(unit->bounds.min), leg));
        bounds_add(&swept, point_add(point_of(unit->bounds.max), leg));
        if (!same_line(leg, (struct point){0, 0, 0}, flight->direction) &&
            meets_seated(layout, swept, at, layout->placed_before[seat]))
            return true;
        at = point_add(at, leg);
    }
    return false;
}

/* The further distance, common to a batch, that best trades being seen against being compact. */
static double choose_extra(struct layout *layout, const struct flight *flights, size_t count) {
    double best = 0, least_cost = INFINITY;
    for (int trial = 0; trial < figure_tuning.distance_trials; trial++) {
        double extra = figure_tuning.most_extra_distance * trial / figure_tuning.distance_trials;
        double cost = figure_tuning.distance_cost * extra;
        for (const struct flight *flight = flights; flight < flights + count; flight++) {
            const struct unit *unit = &flight->removal->unit;
            double distance = flight->distance + extra, hidden = 0;
            for (size_t i = 0; i < unit->parts.count && cost < least_cost; i++)
                hidden += occlusion_cost(layout->map, unit->parts.items[i],
                                         offset_at(layout, flight, unit->parts.items[i], distance));
            cost += hidden / sqrt((double)count * unit->parts.count);
            if (cost < least_cost && collides(layout, flight, distance))
                cost += 1.0 / count;
            if (cost < least_cost && is_dragged_through(layout, flight, distance))
                cost += figure_tuning.drag_cost / count;
        }
        best = cost < least_cost ? extra : best;
        least_cost = fmin(least_cost, cost);
    }
    return best;
}

/* How far along a heading a part's trailing end is. */
static double trailing_end(struct blocking *graph, uint32_t part, struct heading heading) {
    const struct bounds *extent = blocking_extent(graph, part, heading.axis);
    return heading.way ? -extent->max[2] : extent->min[2];
}

static uint32_t choose_trail_seat(const struct layout *layout, const struct flight *flight) {
    const struct blocking_part *lead = &layout->graph->parts[removal_lead(flight->removal)];
    struct heading heading = flight->removal->heading;
    uint32_t seat = flight->seat;
    for (size_t i = 0; lead->in_bore && i < lead->touching.count; i++) {
        uint32_t other = lead->touching.items[i];
        struct point at = layout->offsets[other], from = layout->offsets[seat];
        if (layout->is_placed[other] && same_line(at, from, flight->direction) &&
            point_dot(point_sub(at, from), flight->direction) +
                    trailing_end(layout->graph, other, heading) <
                trailing_end(layout->graph, seat, heading))
            seat = other;
    }
    return seat;
}

/* A part's own centre if it is round about the axis; else that of the largest shaft or bearing that
 * guides it. */
static struct point find_guide(const struct blocking *graph, uint32_t index, uint32_t axis) {
    const struct blocking_part *part = &graph->parts[index], *guide = part;
    bool on_its_axis = part->shape.round && part->axes[0] == axis;
    for (size_t i = 0; !on_its_axis && i < part->touching.count; i++) {
        const struct blocking_part *other = &graph->parts[part->touching.items[i]];
        if (other->in_bore && other->axes[0] == axis &&
            (guide == part || other->shape.area > guide->shape.area))
            guide = other;
    }
    return guide->shape.centre;
}

static struct part_motion describe(struct layout *layout, const struct flight *flight) {
    struct heading heading = flight->removal->heading;
    struct point direction = flight->direction;
    uint32_t lead = removal_lead(flight->removal), trail_seat = choose_trail_seat(layout, flight);
    struct point guide = find_guide(layout->graph, lead, heading.axis);
    double end = trailing_end(layout->graph, lead, heading);
    double overhang = trailing_end(layout->graph, trail_seat, heading) - end;
    return (struct part_motion){flight->seat, trail_seat, point_scale(direction, flight->distance),
                                point_step(guide, direction, end - point_dot(guide, direction)),
                                point_scale(direction, fmax(overhang, 0))};
}

/* With `rigid`, its parts all follow its largest. */
static void place_unit(struct layout *layout, const struct unit *unit, bool rigid) {
    for (size_t i = 0; i < unit->parts.count; i++) {
        uint32_t part = unit->parts.items[i];
        if (rigid && part != unit->largest)
            layout->motions[part].seat = layout->motions[part].trail_seat = unit->largest;
        layout->is_placed[part] = true;
        layout->placed_before[part] = layout->placed.count - i;
        LIST_ADD(layout->graph->task, layout->placed, part);
        occlusion_draw(layout->map, part, layout->offsets[part]);
    }
}

static void land(struct layout *layout, struct flight *flight) {
    const struct removal *removal = flight->removal;
    while (collides(layout, flight, flight->distance))
        flight->distance += figure_tuning.least_gap;
    layout->motions[removal_lead(removal)] = describe(layout, flight);
    for (size_t i = 0; i < removal->unit.parts.count; i++) {
        uint32_t part = removal->unit.parts.items[i];
        layout->offsets[part] = offset_at(layout, flight, part, flight->distance);
    }
    place_unit(layout, &removal->unit, !removal->inner);
}

static void place_batch(struct layout *layout, const struct removal *removals, size_t count) {
    struct flight *flights = task_alloc(layout->graph->task, count, sizeof *flights);
    for (size_t i = 0; i < count; i++) {
        flights[i] = (struct flight){
            &removals[i], .direction = heading_direction(layout->graph, removals[i].heading)};
        flights[i].seat = choose_seat(layout, &flights[i]);
        flights[i].least = least_distance(layout, &flights[i]);
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < count; k++)
            if (flights[k].least <= figure_tuning.alike_ratio * flights[i].least)
                flights[i].distance = fmax(flights[i].distance, flights[k].least);
    double extra = choose_extra(layout, flights, count);
    for (size_t i = 0; i < count; i++) {
        flights[i].distance += extra;
        land(layout, &flights[i]);
    }
    pool_free(flights);
}

static void return_to_seats(struct layout *layout) {
    occlusion_clear(layout->map);
    for (size_t i = 0; i < layout->placed.count; i++) {
        layout->offsets[layout->placed.items[i]] = (struct point){0, 0, 0};
        occlusion_draw(layout->map, layout->placed.items[i], (struct point){0, 0, 0});
    }
}

/* A sub-assembly is exploded on its own first, and then moved as it stands. */
static void place_sequence(struct layout *layout, const struct sequence *sequence) {
    const struct removal *removals = sequence->removals.items;
    size_t count = sequence->removals.count;
    for (size_t i = 0; i < count; i++)
        if (removals[i].inner)
            place_sequence(layout, removals[i].inner);
    occlusion_clear(layout->map);
    layout->base = sequence->base.largest;
    place_unit(layout, &sequence->base, true);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && removals[end].batch == removals[first].batch)
            end++;
        if (first > 0 && removals[first].step != removals[first - 1].step)
            return_to_seats(layout);
        place_batch(layout, &removals[first], end - first);
    }
    while (layout->placed.count)
        layout->is_placed[layout->placed.items[--layout->placed.count]] = false;
}

struct part_motion *layout_sequence(struct blocking *graph, struct occlusion_map *map,
                                    const struct sequence *sequence) {
    struct task *task = graph->task;
    struct layout layout = {graph, map, task_alloc(task, graph->count, sizeof *layout.motions),
                            task_zeroed(task, graph->count, sizeof *layout.offsets),
                            .is_placed = task_zeroed(task, graph->count, sizeof(bool))};
    layout.placed_before = task_zeroed(task, graph->count, sizeof(uint32_t));
    for (uint32_t i = 0; i < graph->count; i++)
        layout.motions[i] =
            (struct part_motion){NO_INDEX, NO_INDEX, .anchor = graph->parts[i].shape.centre};
    place_sequence(&layout, sequence);
    pool_free(layout.offsets);
    pool_free(layout.is_placed);
    pool_free(layout.placed_before);
    pool_free(layout.placed.items);
    return layout.motions;
}
