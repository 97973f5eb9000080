/* Parts are placed in the order of assembly, so each goes beyond what it is fitted on to. */
#include "renderer/assembly/layout.h"

#include "renderer/assembly/tuning.h"

struct layout {
    struct blocking *graph;
    struct occlusion_map *map;
    struct part_motion *motions;
    struct point *offsets; /* from the base of the sequence that the part was last placed in */
    bool *is_placed;
    uint32_t base;           /* of the sequence being placed */
    uint32_t *placed_before; /* by part: how many were placed before its group */
    LIST(uint32_t) placed;
};

/* A removal while its distance is being chosen. */
struct pending_move {
    const struct removal *removal;
    struct point direction;
    uint32_t parent;
    double least, distance;
};

static bool same_line(struct point a, struct point b, struct point direction) {
    return point_length(point_cross(point_sub(a, b), direction)) < figure_tuning.contact_distance;
}

static bool touches(const struct relation *relation) {
    return relation->embedded || relation->contact[0] + relation->contact[1] > 0;
}

/* Candidates compare by rank, and then by score. */
struct parent_candidate {
    uint32_t part;
    enum { NO_PARENT, BEHIND, TOO_SMALL, TOUCHING } rank;
    double score;
};

/* Among parts in contact, prefers the one moved furthest in this direction, then the largest
 * contact area. */
static struct parent_candidate rate_parent(const struct layout *layout,
                                           const struct pending_move *move,
                                           const struct blocking_part *part,
                                           const struct relation *relation) {
    const struct blocking_part *largest = &layout->graph->parts[move->removal->group.largest];
    int back = !move->removal->heading.sense;
    bool touching = touches(relation);
    for (size_t i = 0; !touching && i < part->touching.count; i++)
        touching = part->touching.items[i] == relation->other;
    if (!touching)
        return (struct parent_candidate){relation->other, BEHIND, -relation->gap[back]};
    bool too_small =
        !largest->in_bore &&
        largest->geometry.area >
            figure_tuning.parent_area_ratio * layout->graph->parts[relation->other].geometry.area;
    return (struct parent_candidate){
        relation->other, too_small ? TOO_SMALL : TOUCHING,
        point_dot(layout->offsets[relation->other], move->direction) +
            figure_tuning.least_gap * sqrt(relation->contact[back] / largest->geometry.area)};
}

static uint32_t choose_parent(struct layout *layout, const struct pending_move *move) {
    const struct removal *removal = move->removal;
    struct parent_candidate best = {layout->base, NO_PARENT, 0};
    for (size_t i = 0; i < removal->group.parts.count; i++) {
        uint32_t part = removal->group.parts.items[i];
        struct relations all = blocking_relations(layout->graph, part, removal->heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++) {
            if (!layout->is_placed[r->other])
                continue;
            struct parent_candidate candidate =
                rate_parent(layout, move, &layout->graph->parts[part], r);
            if (candidate.rank > best.rank ||
                (candidate.rank == best.rank && candidate.score > best.score))
                best = candidate;
        }
    }
    return best.part;
}

static struct point offset_at(const struct layout *layout, const struct pending_move *move,
                              uint32_t part, double distance) {
    return point_step(point_add(layout->offsets[part], layout->offsets[move->parent]),
                      move->direction, distance);
}

/* How far a group must move to clear every placed part that it rests on, fits into or surrounds. */
static double least_distance(struct layout *layout, const struct pending_move *move) {
    const struct removal *removal = move->removal;
    int sense = removal->heading.sense;
    double least = 0;
    for (size_t i = 0; i < removal->group.parts.count; i++) {
        uint32_t part = removal->group.parts.items[i];
        struct point start = offset_at(layout, move, part, 0);
        struct relations all = blocking_relations(layout->graph, part, removal->heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++) {
            bool engaged = r->clearance[0] > 0 && r->clearance[1] > 0;
            struct point other = layout->offsets[r->other];
            if (layout->is_placed[r->other] && same_line(start, other, move->direction) &&
                (engaged || r->grazed[!sense] > 0 || r->blocked[sense] > 0))
                least = fmax(least, fmax(r->clearance[sense], 0) +
                                        point_dot(point_sub(other, start), move->direction));
        }
    }
    return least + figure_tuning.least_gap +
           figure_tuning.gap_share * layout->graph->parts[removal_lead(removal)].geometry.radius;
}

static bool collides(struct layout *layout, const struct pending_move *move, double distance) {
    const struct blocking_part *parts = layout->graph->parts;
    const struct part_group *group = &move->removal->group;
    for (size_t i = 0; i < group->parts.count; i++) {
        struct point offset = offset_at(layout, move, group->parts.items[i], distance);
        task_spend(layout->graph->task, layout->placed.count);
        for (size_t k = 0; k < layout->placed.count; k++) {
            uint32_t other = layout->placed.items[k];
            if (part_geometries_may_meet(
                    layout->graph->task, &parts[group->parts.items[i]].geometry,
                    &parts[other].geometry, point_sub(layout->offsets[other], offset)))
                return true;
        }
    }
    return false;
}

/* Whether a box meets any of the first `count` placed parts, in their assembled positions. */
static bool meets_assembled(struct layout *layout, struct bounds box, struct point offset,
                            size_t count) {
    task_spend(layout->graph->task, count);
    for (size_t i = 0; i < count; i++)
        if (part_geometry_may_enter(layout->graph->task,
                                    &layout->graph->parts[layout->placed.items[i]].geometry, box,
                                    offset))
            return true;
    return false;
}

/* Whether the motion of its ancestors would carry a moved group sideways through earlier parts. */
static bool is_dragged_through(struct layout *layout, const struct pending_move *move,
                               double distance) {
    const struct part_group *group = &move->removal->group;
    struct point at = point_scale(move->direction, distance);
    for (uint32_t parent = move->parent; parent != NO_INDEX;
         parent = layout->motions[parent].parent) {
        struct point leg = layout->motions[parent].shift;
        if (!(point_length(layout->offsets[parent]) > 0))
            break;
        struct bounds swept = group->bounds;
        bounds_add(&swept, point_add(point_of(group->bounds.min), leg));
        bounds_add(&swept, point_add(point_of(group->bounds.max), leg));
        if (!same_line(leg, (struct point){0, 0, 0}, move->direction) &&
            meets_assembled(layout, swept, at, layout->placed_before[parent]))
            return true;
        at = point_add(at, leg);
    }
    return false;
}

/* The extra distance, common to a batch, that best trades visibility against compactness. */
static double choose_extra_distance(struct layout *layout, const struct pending_move *moves,
                                    size_t count) {
    double best = 0, least_cost = INFINITY;
    for (int trial = 0; trial < figure_tuning.distance_trials; trial++) {
        double extra = figure_tuning.most_extra_distance * trial / figure_tuning.distance_trials;
        double cost = figure_tuning.distance_cost * extra;
        for (const struct pending_move *move = moves; move < moves + count; move++) {
            const struct part_group *group = &move->removal->group;
            double distance = move->distance + extra, hidden = 0;
            for (size_t i = 0; i < group->parts.count && cost < least_cost; i++)
                hidden += occlusion_cost(layout->map, group->parts.items[i],
                                         offset_at(layout, move, group->parts.items[i], distance));
            cost += hidden / sqrt((double)count * group->parts.count);
            if (cost < least_cost && collides(layout, move, distance))
                cost += 1.0 / count;
            if (cost < least_cost && is_dragged_through(layout, move, distance))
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
    return heading.sense ? -extent->max[2] : extent->min[2];
}

static uint32_t choose_trail_parent(const struct layout *layout, const struct pending_move *move) {
    const struct blocking_part *lead = &layout->graph->parts[removal_lead(move->removal)];
    struct heading heading = move->removal->heading;
    uint32_t parent = move->parent;
    for (size_t i = 0; lead->in_bore && i < lead->touching.count; i++) {
        uint32_t other = lead->touching.items[i];
        struct point at = layout->offsets[other], from = layout->offsets[parent];
        if (layout->is_placed[other] && same_line(at, from, move->direction) &&
            point_dot(point_sub(at, from), move->direction) +
                    trailing_end(layout->graph, other, heading) <
                trailing_end(layout->graph, parent, heading))
            parent = other;
    }
    return parent;
}

/* A part's own centre if it is round about the axis; else that of the largest shaft or bearing that
 * guides it. */
static struct point find_guide(const struct blocking *graph, uint32_t index, uint32_t axis) {
    const struct blocking_part *part = &graph->parts[index], *guide = part;
    bool on_its_axis = part->geometry.round && part->axes[0] == axis;
    for (size_t i = 0; !on_its_axis && i < part->touching.count; i++) {
        const struct blocking_part *other = &graph->parts[part->touching.items[i]];
        if (other->in_bore && other->axes[0] == axis &&
            (guide == part || other->geometry.area > guide->geometry.area))
            guide = other;
    }
    return guide->geometry.centre;
}

static struct part_motion motion_of(struct layout *layout, const struct pending_move *move) {
    struct heading heading = move->removal->heading;
    struct point direction = move->direction;
    uint32_t lead = removal_lead(move->removal), trail_parent = choose_trail_parent(layout, move);
    struct point guide = find_guide(layout->graph, lead, heading.axis);
    double end = trailing_end(layout->graph, lead, heading);
    double overhang = trailing_end(layout->graph, trail_parent, heading) - end;
    return (struct part_motion){move->parent, trail_parent, point_scale(direction, move->distance),
                                point_step(guide, direction, end - point_dot(guide, direction)),
                                point_scale(direction, fmax(overhang, 0))};
}

/* With `rigid`, its parts all follow its largest. */
static void place_group(struct layout *layout, const struct part_group *group, bool rigid) {
    for (size_t i = 0; i < group->parts.count; i++) {
        uint32_t part = group->parts.items[i];
        if (rigid && part != group->largest)
            layout->motions[part].parent = layout->motions[part].trail_parent = group->largest;
        layout->is_placed[part] = true;
        layout->placed_before[part] = layout->placed.count - i;
        LIST_ADD(layout->graph->task, layout->placed, part);
        occlusion_draw(layout->map, part, layout->offsets[part]);
    }
}

static void commit_move(struct layout *layout, struct pending_move *move) {
    const struct removal *removal = move->removal;
    while (collides(layout, move, move->distance))
        move->distance += figure_tuning.least_gap;
    layout->motions[removal_lead(removal)] = motion_of(layout, move);
    for (size_t i = 0; i < removal->group.parts.count; i++) {
        uint32_t part = removal->group.parts.items[i];
        layout->offsets[part] = offset_at(layout, move, part, move->distance);
    }
    place_group(layout, &removal->group, !removal->inner);
}

static void place_batch(struct layout *layout, const struct removal *removals, size_t count) {
    struct pending_move *moves = task_alloc(layout->graph->task, count, sizeof *moves);
    for (size_t i = 0; i < count; i++) {
        moves[i] = (struct pending_move){
            &removals[i], .direction = heading_direction(layout->graph, removals[i].heading)};
        moves[i].parent = choose_parent(layout, &moves[i]);
        moves[i].least = least_distance(layout, &moves[i]);
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < count; k++)
            if (moves[k].least <= figure_tuning.alike_ratio * moves[i].least)
                moves[i].distance = fmax(moves[i].distance, moves[k].least);
    double extra = choose_extra_distance(layout, moves, count);
    for (size_t i = 0; i < count; i++) {
        moves[i].distance += extra;
        commit_move(layout, &moves[i]);
    }
    pool_free(moves);
}

static void reassemble_placed(struct layout *layout) {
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
    place_group(layout, &sequence->base, true);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && removals[end].batch == removals[first].batch)
            end++;
        if (first > 0 && removals[first].step != removals[first - 1].step)
            reassemble_placed(layout);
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
            (struct part_motion){NO_INDEX, NO_INDEX, .anchor = graph->parts[i].geometry.centre};
    place_sequence(&layout, sequence);
    pool_free(layout.offsets);
    pool_free(layout.is_placed);
    pool_free(layout.placed_before);
    pool_free(layout.placed.items);
    return layout.motions;
}
