#include "renderer/assembly/disassembly.h"

#include <string.h>

#include "renderer/assembly/exits.h"
#include "renderer/assembly/tuning.h"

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

static struct sequence *disassemble_group(struct planner *planner, const struct part_group *whole,
                                          uint32_t base);

/* Drops the groups that were emptied, and numbers the others. */
static void renumber(struct remainder *rest) {
    size_t count = 0;
    for (size_t i = 0; i < rest->groups.count; i++) {
        struct part_group group = rest->groups.items[i];
        remainder_assign(rest, &group, count);
        if (group.parts.count)
            rest->groups.items[count++] = group;
    }
    rest->groups.count = count;
}

static void split_group(struct level *level, uint32_t number) {
    struct part_group group = level->rest.groups.items[number];
    level->rest.groups.items[number].parts.count = 0;
    part_group_split(level->planner->grouping, &group, &level->rest.groups);
    renumber(&level->rest);
}

/* What holds a sub-assembly together, such as the shaft of a gear cluster. */
static uint32_t choose_hub(const struct blocking *graph, const struct part_group *group) {
    uint32_t hub = group->largest;
    double best = 0;
    for (size_t i = 0; i < group->parts.count; i++) {
        const struct blocking_part *part = &graph->parts[group->parts.items[i]];
        double score = part->geometry.radius * (1 + part->touching.count);
        hub = score > best ? group->parts.items[i] : hub;
        best = fmax(best, score);
    }
    return hub;
}

static bool is_free_of(struct remainder *rest, const struct part_group *group,
                       struct heading heading) {
    for (size_t i = 0; i < group->parts.count; i++) {
        struct relations all = blocking_relations(rest->graph, group->parts.items[i], heading.axis);
        for (const struct relation *r = all.items; r < all.items + all.count; r++)
            if (rest->group_of[r->other] != NO_INDEX && r->blocked[heading.sense] > 0)
                return false;
    }
    return true;
}

static void remove_group(struct level *level, struct part_group *group, struct exit exit) {
    struct planner *planner = level->planner;
    struct removal removal = {*group, exit.heading, .batch = planner->batches};
    remainder_assign(&level->rest, group, NO_INDEX);
    if (exit.blocked > 0 && planner->result.forced_count++ == 0)
        planner->result.first_forced = group->largest;
    if (group->divisible) {
        removal.inner = disassemble_group(planner, group, choose_hub(level->rest.graph, group));
        removal.buildable_in_place = true;
        for (size_t i = 0; i < removal.inner->removals.count; i++) {
            const struct removal *piece = &removal.inner->removals.items[i];
            removal.buildable_in_place &= is_free_of(&level->rest, &piece->group, piece->heading);
        }
    }
    LIST_ADD(planner->task, level->sequence->removals, removal);
    group->parts.count = 0;
}

/* Removes a group, and the identical ones that come off about as easily. */
static void remove_batch(struct level *level, const struct exit *exits, uint32_t chosen) {
    struct remainder *rest = &level->rest;
    uint32_t signature = rest->groups.items[chosen].signature, batch = ++level->planner->batches;
    for (size_t i = 0; i < rest->groups.count; i++) {
        if (rest->groups.items[i].signature != signature ||
            exits[i].blocked > figure_tuning.alike_ratio * exits[chosen].blocked ||
            exits[i].cost > exits[chosen].cost + figure_tuning.alike_cost)
            continue;
        remove_group(level, &rest->groups.items[i], exits[i]);
        level->sequence->removals.items[level->sequence->removals.count - 1].batch = batch;
    }
    renumber(rest);
}

/* Removes several groups that are only free together, as a sub-assembly of their own. */
static bool remove_together(struct level *level) {
    struct remainder *rest = &level->rest;
    struct exit exit;
    bool *marks = exit_find_shared(rest, &exit);
    if (!marks)
        return false;
    struct part_group merged = {0};
    for (size_t i = 0; i < rest->groups.count; i++) {
        struct part_group *group = &rest->groups.items[i];
        for (size_t k = 0; marks[i] && k < group->parts.count; k++)
            part_group_add(level->planner->grouping, &merged, group->parts.items[k]);
        group->parts.count = marks[i] ? 0 : group->parts.count;
    }
    pool_free(marks);
    level->planner->batches++;
    remove_group(level, &merged, exit);
    renumber(rest);
    return true;
}

/* How many of a group's parts touch another group and are free to go, as its screws are. */
static size_t count_fastenings(struct level *level, uint32_t number) {
    struct remainder *rest = &level->rest;
    const struct part_group *group = &rest->groups.items[number];
    size_t count = 0;
    for (size_t i = 0; group->divisible && i < group->parts.count; i++) {
        uint32_t index = group->parts.items[i];
        const struct blocking_part *part = &rest->graph->parts[index];
        struct part_group alone = {{&index, 1, 1}, index, .bounds = part->geometry.bounds};
        bool joins = false;
        for (size_t k = 0; k < part->touching.count; k++) {
            uint32_t other = rest->group_of[part->touching.items[k]];
            joins |= other != NO_INDEX && other != number;
        }
        count += joins && index != rest->base && exit_find(rest, &alone).blocked == 0;
    }
    return count;
}

/* The divisible group with most fastenings, or without `fastened` with most parts; or NO_INDEX. */
static uint32_t choose_group_to_split(struct level *level, bool fastened) {
    uint32_t chosen = NO_INDEX;
    size_t most = 0;
    for (uint32_t i = 0; i < level->rest.groups.count; i++) {
        const struct part_group *group = &level->rest.groups.items[i];
        size_t count =
            fastened ? count_fastenings(level, i) : group->divisible * group->parts.count;
        chosen = count > most ? i : chosen;
        most = count > most ? count : most;
    }
    return chosen;
}

/* No group is free. Splitting or merging groups is tried before one is forced through another. */
static void break_deadlock(struct level *level, const struct exit *exits, uint32_t least_blocked) {
    uint32_t chosen = choose_group_to_split(level, true);
    if (chosen == NO_INDEX && remove_together(level))
        return;
    if (chosen == NO_INDEX && (exits[least_blocked].blocked > figure_tuning.interference_share ||
                               level->rest.groups.items[least_blocked].divisible))
        chosen = choose_group_to_split(level, false);
    if (chosen != NO_INDEX)
        split_group(level, chosen);
    else
        remove_batch(level, exits, least_blocked);
}

static void advance(struct level *level) {
    struct remainder *rest = &level->rest;
    struct exit *exits = task_alloc(level->planner->task, rest->groups.count, sizeof *exits);
    bool *is_cut_vertex = exits_find_cut_vertices(rest);
    uint32_t base = rest->group_of[rest->base], best = base;
    exits[base] = (struct exit){.blocked = INFINITY, .cost = INFINITY};
    for (uint32_t i = 0; i < rest->groups.count; i++) {
        if (i == base)
            continue;
        exits[i] = exit_find(rest, &rest->groups.items[i]);
        exits[i].cost += is_cut_vertex[i] ? figure_tuning.strand_cost : 0;
        best = exit_is_better(exits[i], exits[best]) ? i : best;
    }
    if (exits[best].blocked > 0)
        break_deadlock(level, exits, best);
    else
        remove_batch(level, exits, best);
    pool_free(exits);
    pool_free(is_cut_vertex);
}

static bool touches_remainder(const struct remainder *rest, const struct part_group *group) {
    for (size_t i = 0; i < group->parts.count; i++) {
        const struct blocking_part *part = &rest->graph->parts[group->parts.items[i]];
        for (size_t k = 0; k < part->touching.count; k++)
            if (rest->group_of[part->touching.items[k]] != NO_INDEX)
                return true;
    }
    return false;
}

/* The earliest identical group that a removal can be fitted with, without blocking any between
 * them. */
static size_t find_earlier_match(struct remainder *rest, const struct removal *removals,
                                 size_t index) {
    const struct removal *own = &removals[index];
    size_t match = index;
    remainder_assign(rest, &own->group, 0);
    for (size_t i = index; i-- > 0; blocking_spend(rest->graph, 8)) {
        if (removals[i].batch == own->batch)
            continue;
        if (touches_remainder(rest, &removals[i].group) ||
            !is_free_of(rest, &removals[i].group, removals[i].heading))
            break;
        if (removals[i].group.signature == own->group.signature &&
            (match == index || removals[i].batch != removals[match].batch))
            match = i;
    }
    remainder_assign(rest, &own->group, NO_INDEX);
    return match;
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
        size_t match = find_earlier_match(rest, removals, i), end = match;
        if (match == i)
            continue;
        removal.batch = removals[match].batch;
        while (end < i && removals[end].batch == removal.batch)
            end++;
        memmove(&removals[end + 1], &removals[end], (i - end) * sizeof *removals);
        removals[end] = removal;
    }
}

static void add_to_built(const struct blocking *graph, const struct part_group *group,
                         bool *supported) {
    for (size_t i = 0; i < group->parts.count; i++) {
        const struct blocking_part *part = &graph->parts[group->parts.items[i]];
        for (size_t k = 0; k < part->touching.count; k++)
            supported[part->touching.items[k]] = true;
    }
}

static bool is_supported(const struct part_group *group, const bool *supported) {
    for (size_t i = 0; i < group->parts.count; i++)
        if (supported[group->parts.items[i]])
            return true;
    return false;
}

void sequence_postpone_floating(const struct blocking *graph, struct sequence *sequence) {
    bool *supported = task_zeroed(graph->task, graph->count, sizeof *supported);
    struct removal *removals = sequence->removals.items;
    add_to_built(graph, &sequence->base, supported);
    for (size_t i = 0; i < sequence->removals.count; i++) {
        size_t next = i;
        while (next < sequence->removals.count && !is_supported(&removals[next].group, supported))
            next++;
        task_spend(graph->task, next - i);
        if (next < sequence->removals.count) {
            struct removal removal = removals[next];
            memmove(&removals[i + 1], &removals[i], (next - i) * sizeof *removals);
            removals[i] = removal;
        }
        add_to_built(graph, &removals[i].group, supported);
    }
    pool_free(supported);
}

static struct sequence *disassemble_group(struct planner *planner, const struct part_group *whole,
                                          uint32_t base) {
    struct blocking *graph = planner->grouping->graph;
    struct sequence *sequence = task_zeroed(planner->task, 1, sizeof *sequence);
    struct level level = {planner,
                          {graph, .group_of = task_unset_indices(planner->task, graph->count),
                           .base = base, .centre = graph->parts[base].geometry.centre,
                           .up = planner->up, .to_viewer = planner->to_viewer},
                          sequence};
    struct remainder *rest = &level.rest;
    part_group_split(planner->grouping, whole, &rest->groups);
    renumber(rest);
    while ((rest->groups.count > 1 || rest->groups.items[0].divisible) &&
           !blocking_exhausted(graph))
        advance(&level);
    sequence->base = rest->groups.items[0];
    remainder_assign(rest, &sequence->base, NO_INDEX);
    put_in_assembly_order(rest, sequence->removals.items, sequence->removals.count);
    sequence_postpone_floating(graph, sequence);
    pool_free(rest->group_of);
    pool_free(rest->groups.items);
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

static uint32_t choose_base(const struct grouping *grouping, const struct part_group *whole,
                            struct point up) {
    uint32_t base = whole->largest;
    double best = 0, ground = lowest_point(&whole->bounds, up);
    for (size_t i = 0; i < whole->parts.count; i++) {
        const struct part_geometry *geometry =
            &grouping->graph->parts[whole->parts.items[i]].geometry;
        bool grounded =
            lowest_point(&geometry->bounds, up) < ground + figure_tuning.ground_distance &&
            bounds_reach(&geometry->bounds, up) < M_SQRT1_2 * geometry->radius;
        double score = geometry->area * sqrt(1 + count_contacts(grouping, whole->parts.items[i])) *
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
    struct part_group whole = {0};
    for (uint32_t i = 0; i < graph->count; i++)
        if (graph->parts[i].geometry.triangle_count)
            part_group_add(grouping, &whole, i);
    uint32_t base =
        grouping->fixed != NO_INDEX ? grouping->fixed : choose_base(grouping, &whole, up);
    struct sequence *sequence = disassemble_group(&planner, &whole, base);
    planner.result.sequence = blocking_exhausted(graph) ? NULL : sequence;
    return planner.result;
}
