#include "renderer/assembly/disassembly.h"

#include <string.h>

#include "renderer/assembly/exits.h"
#include "renderer/figure/tuning.h"

struct planner {
    struct task *task;
    const struct grouping *grouping;
    struct point up, to_viewer;
    uint32_t batches;
    struct disassembly result;
};

/* The state of taking one assembly or sub-assembly apart. */
struct level {
    struct planner *planner;
    struct remainder rest;
    struct sequence *sequence;
};

static struct sequence *take_apart(struct planner *planner, const struct unit *whole,
                                   uint32_t base);

/* Drops the units that were emptied, and numbers the others. */
static void renumber(struct remainder *rest) {
    size_t count = 0;
    for (size_t i = 0; i < rest->units.count; i++) {
        struct unit unit = rest->units.items[i];
        remainder_assign(rest, &unit, count);
        if (unit.parts.count)
            rest->units.items[count++] = unit;
    }
    rest->units.count = count;
}

static void dissolve(struct level *level, uint32_t number) {
    struct unit unit = level->rest.units.items[number];
    level->rest.units.items[number].parts.count = 0;
    unit_split(level->planner->grouping, &unit, &level->rest.units);
    renumber(&level->rest);
}

/* What holds a sub-assembly together, such as the shaft of a gear cluster. */
static uint32_t choose_hub(const struct blocking *graph, const struct unit *unit) {
    uint32_t hub = unit->largest;
    double best = 0;
    for (size_t i = 0; i < unit->parts.count; i++) {
        const struct blocking_part *part = &graph->parts[unit->parts.items[i]];
        double score = part->shape.radius * (1 + part->touching.count);
        hub = score > best ? unit->parts.items[i] : hub;
        best = fmax(best, score);
    }
    return hub;
}

static bool is_free_of(struct remainder *rest, const struct unit *unit, struct heading heading) {
    for (size_t i = 0; i < unit->parts.count; i++) {
        struct relations all = blocking_relations(rest->graph, unit->parts.items[i], heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++)
            if (rest->unit_of[r->other] != NO_INDEX && r->blocked[heading.way] > 0)
                return false;
    }
    return true;
}

static void remove_unit(struct level *level, struct unit *unit, struct exit exit) {
    struct planner *planner = level->planner;
    struct removal removal = {*unit, exit.heading, .batch = planner->batches};
    remainder_assign(&level->rest, unit, NO_INDEX);
    if (exit.blocked > 0 && planner->result.forced_count++ == 0)
        planner->result.first_forced = unit->largest;
    if (unit->divisible) {
        removal.inner = take_apart(planner, unit, choose_hub(level->rest.graph, unit));
        removal.buildable_in_place = true;
        for (size_t i = 0; i < removal.inner->removals.count; i++) {
            const struct removal *piece = &removal.inner->removals.items[i];
            removal.buildable_in_place &= is_free_of(&level->rest, &piece->unit, piece->heading);
        }
    }
    LIST_ADD(planner->task, level->sequence->removals, removal);
    unit->parts.count = 0;
}

/* Takes off a unit, and the identical ones that come off about as easily. */
static void remove_batch(struct level *level, const struct exit *exits, uint32_t chosen) {
    struct remainder *rest = &level->rest;
    uint32_t signature = rest->units.items[chosen].signature, batch = ++level->planner->batches;
    for (size_t i = 0; i < rest->units.count; i++) {
        if (rest->units.items[i].signature != signature ||
            exits[i].blocked > figure_tuning.alike_ratio * exits[chosen].blocked ||
            exits[i].cost > exits[chosen].cost + figure_tuning.alike_cost)
            continue;
        remove_unit(level, &rest->units.items[i], exits[i]);
        level->sequence->removals.items[level->sequence->removals.count - 1].batch = batch;
    }
    renumber(rest);
}

/* Takes off several units that are only free together, as a sub-assembly of their own. */
static bool remove_together(struct level *level) {
    struct remainder *rest = &level->rest;
    struct exit exit;
    bool *marks = exit_find_shared(rest, &exit);
    if (!marks)
        return false;
    struct unit group = {0};
    for (size_t i = 0; i < rest->units.count; i++) {
        struct unit *unit = &rest->units.items[i];
        for (size_t k = 0; marks[i] && k < unit->parts.count; k++)
            unit_add(level->planner->grouping, &group, unit->parts.items[k]);
        unit->parts.count = marks[i] ? 0 : unit->parts.count;
    }
    pool_free(marks);
    level->planner->batches++;
    remove_unit(level, &group, exit);
    renumber(rest);
    return true;
}

/* How many of a unit's parts touch another unit and are free to go, as the screws that hold it. */
static size_t count_fastenings(struct level *level, uint32_t number) {
    struct remainder *rest = &level->rest;
    const struct unit *unit = &rest->units.items[number];
    size_t count = 0;
    for (size_t i = 0; unit->divisible && i < unit->parts.count; i++) {
        uint32_t index = unit->parts.items[i];
        const struct blocking_part *part = &rest->graph->parts[index];
        struct unit alone = {{&index, 1, 1}, index, .bounds = part->shape.bounds};
        bool joins = false;
        for (size_t k = 0; k < part->touching.count; k++) {
            uint32_t other = rest->unit_of[part->touching.items[k]];
            joins |= other != NO_INDEX && other != number;
        }
        count += joins && index != rest->base && exit_find(rest, &alone).blocked == 0;
    }
    return count;
}

/* The divisible unit with most fastenings, or without `fastened` with most parts; or NO_INDEX. */
static uint32_t choose_to_dissolve(struct level *level, bool fastened) {
    uint32_t chosen = NO_INDEX;
    size_t most = 0;
    for (uint32_t i = 0; i < level->rest.units.count; i++) {
        const struct unit *unit = &level->rest.units.items[i];
        size_t count = fastened ? count_fastenings(level, i) : unit->divisible * unit->parts.count;
        chosen = count > most ? i : chosen;
        most = count > most ? count : most;
    }
    return chosen;
}

/* No unit is free. Tries what passes nothing through anything before it forces one out. */
static void break_deadlock(struct level *level, const struct exit *exits, uint32_t least_blocked) {
    uint32_t chosen = choose_to_dissolve(level, true);
    if (chosen == NO_INDEX && remove_together(level))
        return;
    if (chosen == NO_INDEX && (exits[least_blocked].blocked > figure_tuning.interference_share ||
                               level->rest.units.items[least_blocked].divisible))
        chosen = choose_to_dissolve(level, false);
    if (chosen != NO_INDEX)
        dissolve(level, chosen);
    else
        remove_batch(level, exits, least_blocked);
}

static void advance(struct level *level) {
    struct remainder *rest = &level->rest;
    struct exit *exits = task_alloc(level->planner->task, rest->units.count, sizeof *exits);
    bool *supports = exits_find_supports(rest);
    uint32_t base = rest->unit_of[rest->base], best = base;
    exits[base] = (struct exit){.blocked = INFINITY, .cost = INFINITY};
    for (uint32_t i = 0; i < rest->units.count; i++) {
        if (i == base)
            continue;
        exits[i] = exit_find(rest, &rest->units.items[i]);
        exits[i].cost += supports[i] ? figure_tuning.strand_cost : 0;
        best = exit_is_better(exits[i], exits[best]) ? i : best;
    }
    if (exits[best].blocked > 0)
        break_deadlock(level, exits, best);
    else
        remove_batch(level, exits, best);
    pool_free(exits);
    pool_free(supports);
}

static bool touches_remainder(const struct remainder *rest, const struct unit *unit) {
    for (size_t i = 0; i < unit->parts.count; i++) {
        const struct blocking_part *part = &rest->graph->parts[unit->parts.items[i]];
        for (size_t k = 0; k < part->touching.count; k++)
            if (rest->unit_of[part->touching.items[k]] != NO_INDEX)
                return true;
    }
    return false;
}

/* The first twin that a removal could be fitted with, since it is in the way of nothing between. */
static size_t find_earlier_twin(struct remainder *rest, const struct removal *removals,
                                size_t index) {
    const struct removal *own = &removals[index];
    size_t twin = index;
    remainder_assign(rest, &own->unit, 0);
    for (size_t i = index; i-- > 0; blocking_spend(rest->graph, 8)) {
        if (removals[i].batch == own->batch)
            continue;
        if (touches_remainder(rest, &removals[i].unit) ||
            !is_free_of(rest, &removals[i].unit, removals[i].heading))
            break;
        if (removals[i].unit.signature == own->unit.signature &&
            (twin == index || removals[i].batch != removals[twin].batch))
            twin = i;
    }
    remainder_assign(rest, &own->unit, NO_INDEX);
    return twin;
}

/* Reverses the removals, and gathers identical parts that became free at different times. */
static void put_in_assembly_order(struct remainder *rest, struct removal *removals, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        struct removal swapped = removals[i];
        removals[i] = removals[count - 1 - i];
        removals[count - 1 - i] = swapped;
    }
    for (size_t i = 1; i < count; i++) {
        struct removal removal = removals[i];
        size_t twin = find_earlier_twin(rest, removals, i), end = twin;
        if (twin == i)
            continue;
        removal.batch = removals[twin].batch;
        while (end < i && removals[end].batch == removal.batch)
            end++;
        memmove(&removals[end + 1], &removals[end], (i - end) * sizeof *removals);
        removals[end] = removal;
    }
}

static void add_to_built(const struct blocking *graph, const struct unit *unit, bool *supported) {
    for (size_t i = 0; i < unit->parts.count; i++) {
        const struct blocking_part *part = &graph->parts[unit->parts.items[i]];
        for (size_t k = 0; k < part->touching.count; k++)
            supported[part->touching.items[k]] = true;
    }
}

static bool is_supported(const struct unit *unit, const bool *supported) {
    for (size_t i = 0; i < unit->parts.count; i++)
        if (supported[unit->parts.items[i]])
            return true;
    return false;
}

void sequence_postpone_floating(const struct blocking *graph, struct sequence *sequence) {
    bool *supported = task_zeroed(graph->task, graph->count, sizeof *supported);
    struct removal *removals = sequence->removals.items;
    add_to_built(graph, &sequence->base, supported);
    for (size_t i = 0; i < sequence->removals.count; i++) {
        size_t next = i;
        while (next < sequence->removals.count && !is_supported(&removals[next].unit, supported))
            next++;
        task_spend(graph->task, next - i);
        if (next < sequence->removals.count) {
            struct removal removal = removals[next];
            memmove(&removals[i + 1], &removals[i], (next - i) * sizeof *removals);
            removals[i] = removal;
        }
        add_to_built(graph, &removals[i].unit, supported);
    }
    pool_free(supported);
}

static struct sequence *take_apart(struct planner *planner, const struct unit *whole,
                                   uint32_t base) {
    struct blocking *graph = planner->grouping->graph;
    struct sequence *sequence = task_zeroed(planner->task, 1, sizeof *sequence);
    struct level level = {planner,
                          {graph, .unit_of = task_unset_indices(planner->task, graph->count),
                           .base = base, .centre = graph->parts[base].shape.centre,
                           .up = planner->up, .to_viewer = planner->to_viewer},
                          sequence};
    struct remainder *rest = &level.rest;
    unit_split(planner->grouping, whole, &rest->units);
    renumber(rest);
    while ((rest->units.count > 1 || rest->units.items[0].divisible) && !blocking_exhausted(graph))
        advance(&level);
    sequence->base = rest->units.items[0];
    remainder_assign(rest, &sequence->base, NO_INDEX);
    put_in_assembly_order(rest, sequence->removals.items, sequence->removals.count);
    sequence_postpone_floating(graph, sequence);
    pool_free(rest->unit_of);
    pool_free(rest->units.items);
    return sequence;
}

static double lowest_point(const struct bounds *bounds, struct point up) {
    return point_dot(bounds_middle(bounds), up) - bounds_reach(bounds, up);
}

static size_t count_contacts(const struct grouping *grouping, uint32_t index) {
    const struct blocking_part *part = &grouping->graph->parts[index];
    size_t count = 0;
    for (size_t i = 0; i < part->touching.count; i++)
        count += grouping->leaders[part->touching.items[i]] != grouping->leaders[index];
    return count;
}

static uint32_t choose_base(const struct grouping *grouping, const struct unit *whole,
                            struct point up) {
    uint32_t base = whole->largest;
    double best = 0, ground = lowest_point(&whole->bounds, up);
    for (size_t i = 0; i < whole->parts.count; i++) {
        const struct shape *shape = &grouping->graph->parts[whole->parts.items[i]].shape;
        bool grounded = lowest_point(&shape->bounds, up) < ground + figure_tuning.ground_distance &&
                        bounds_reach(&shape->bounds, up) < M_SQRT1_2 * shape->radius;
        double score = shape->area * sqrt(1 + count_contacts(grouping, whole->parts.items[i])) *
                       (grounded ? figure_tuning.ground_weight : 1);
        base = score > best ? whole->parts.items[i] : base;
        best = fmax(best, score);
    }
    return base;
}

struct disassembly disassemble(const struct grouping *grouping, struct point up,
                               struct point to_viewer) {
    struct blocking *graph = grouping->graph;
    struct planner planner = {graph->task, grouping, .up = up, .to_viewer = to_viewer};
    struct unit whole = {0};
    for (uint32_t i = 0; i < graph->count; i++)
        if (graph->parts[i].shape.triangle_count)
            unit_add(grouping, &whole, i);
    uint32_t base =
        grouping->fixed != NO_INDEX ? grouping->fixed : choose_base(grouping, &whole, up);
    struct sequence *sequence = take_apart(&planner, &whole, base);
    planner.result.sequence = blocking_exhausted(graph) ? NULL : sequence;
    return planner.result;
}
