/* Parts are placed in the order of assembly, so each goes beyond what it is fitted on to. */
#include "renderer/figure/layout.h"

#include "renderer/figure/tuning.h"

struct layout {
    struct blocking *graph;
    struct occlusion_map *map;
    struct part_motion *motions;
    struct point *offsets; /* from the base of the sequence that the part was last placed in */
    bool *is_placed;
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

/*
 * Of the placed parts that a unit touches, the one that has gone furthest its way, and of those the
 * one that it has most contact with. With no contact, the nearest behind it.
 */
static uint32_t choose_seat(struct layout *layout, const struct flight *flight) {
    const struct removal *removal = flight->removal;
    uint32_t seat = layout->placed.items[0];
    double best = -INFINITY;
    for (size_t i = 0; i < removal->unit.parts.count; i++) {
        uint32_t index = removal->unit.parts.items[i];
        const struct blocking_part *part = &layout->graph->parts[index];
        struct relations all = blocking_relations(layout->graph, index, removal->heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++) {
            bool touching = touches(r);
            for (size_t k = 0; !touching && k < part->touching.count; k++)
                touching = part->touching.items[k] == r->other;
            const double far = 1000; /* ranks any contact above any gap */
            double lead = point_dot(layout->offsets[r->other], flight->direction);
            double score = touching ? lead + figure_tuning.least_gap *
                                                 sqrt(r->contact[!removal->heading.way]) /
                                                 part->shape.radius
                                    : -far - r->gap[!removal->heading.way];
            if (layout->is_placed[r->other] && score > best) {
                best = score;
                seat = r->other;
            }
        }
    }
    return seat;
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
        }
        best = cost < least_cost ? extra : best;
        least_cost = fmin(least_cost, cost);
    }
    return best;
}

static uint32_t choose_trail_seat(const struct layout *layout, const struct flight *flight) {
    const struct blocking_part *lead = &layout->graph->parts[removal_lead(flight->removal)];
    uint32_t seat = flight->seat;
    for (size_t i = 0; lead->in_bore && i < lead->touching.count; i++) {
        uint32_t other = lead->touching.items[i];
        struct point at = layout->offsets[other], from = layout->offsets[seat];
        if (layout->is_placed[other] && same_line(at, from, flight->direction) &&
            point_dot(point_sub(at, from), flight->direction) < 0)
            seat = other;
    }
    return seat;
}

/* A part's own centre if it is round; else that of the largest pin or shaft that guides it. */
static struct point find_guide(const struct blocking *graph, uint32_t index, uint32_t axis) {
    const struct blocking_part *part = &graph->parts[index], *guide = part;
    for (size_t i = 0; !part->shape.round && i < part->touching.count; i++) {
        const struct blocking_part *other = &graph->parts[part->touching.items[i]];
        if (other->in_bore && other->axes[0] == axis &&
            (guide == part || other->shape.area > guide->shape.area))
            guide = other;
    }
    return guide->shape.centre;
}

/* Level with a part's trailing end. */
static struct point find_anchor(struct layout *layout, uint32_t part, struct heading heading) {
    const struct bounds *extent = blocking_extent(layout->graph, part, heading.axis);
    struct point axis = layout->graph->axes.items[heading.axis].basis.w;
    struct point centre = find_guide(layout->graph, part, heading.axis);
    double end = heading.way ? extent->max[2] : extent->min[2];
    return point_step(centre, axis, end - point_dot(centre, axis));
}

/* With `rigid`, its parts all follow its largest. */
static void place_unit(struct layout *layout, const struct unit *unit, bool rigid) {
    for (size_t i = 0; i < unit->parts.count; i++) {
        uint32_t part = unit->parts.items[i];
        if (rigid && part != unit->largest)
            layout->motions[part].seat = layout->motions[part].trail_seat = unit->largest;
        layout->is_placed[part] = true;
        LIST_ADD(layout->graph->task, layout->placed, part);
        occlusion_draw(layout->map, part, layout->offsets[part]);
    }
}

static void land(struct layout *layout, struct flight *flight) {
    const struct removal *removal = flight->removal;
    uint32_t lead = removal_lead(removal);
    while (collides(layout, flight, flight->distance))
        flight->distance += figure_tuning.least_gap;
    layout->motions[lead] = (struct part_motion){flight->seat, choose_trail_seat(layout, flight),
                                                 point_scale(flight->direction, flight->distance),
                                                 find_anchor(layout, lead, removal->heading)};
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
    for (uint32_t i = 0; i < graph->count; i++)
        layout.motions[i] =
            (struct part_motion){NO_INDEX, NO_INDEX, .anchor = graph->parts[i].shape.centre};
    place_sequence(&layout, sequence);
    pool_free(layout.offsets);
    pool_free(layout.is_placed);
    pool_free(layout.placed.items);
    return layout.motions;
}
