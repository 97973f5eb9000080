#include "renderer/assembly/explode_plan.h"

#include <string.h>

#include "renderer/assembly/layout.h"
#include "renderer/assembly/steps.h"
#include "renderer/assembly/tuning.h"
#include "renderer/base/pair_map.h"
#include "renderer/view/angles.h"

static struct point default_view(struct point up) {
    struct angles angles = angles_of_view(VIEW_NONE);
    struct vec3 vertical = {up.x, up.y, up.z}, right = right_of_front(vertical);
    struct vec3 back = turn3(cross3(right, vertical), right, -RADIANS(angles.elevation));
    back = turn3(back, vertical, RADIANS(angles.azimuth));
    return point_unit((struct point){back.x, back.y, back.z});
}

static struct part_motion in_scene(const struct part_table *table, struct part_motion motion) {
    motion.shift = point_scale(motion.shift, table->radius);
    motion.overhang = point_scale(motion.overhang, table->radius);
    motion.anchor = point_step(bounds_middle(&table->bounds), motion.anchor, table->radius);
    return motion;
}

static void record_motions(struct blocking *graph, const struct part_table *table,
                           const struct sequence *sequence, struct point to_viewer,
                           struct explode_plan *plan) {
    struct occlusion_map *map = occlusion_create(graph, to_viewer);
    struct sequence steps = steps_plan(graph, sequence);
    struct part_motion *exploded = layout_sequence(graph, map, sequence);
    struct part_motion *backed_off = layout_sequence(graph, map, &steps);
    for (uint32_t i = 0; i < table->count; i++)
        plan->parts[i] =
            (struct planned_part){0, in_scene(table, exploded[i]), in_scene(table, backed_off[i])};
    for (size_t i = 0; i < steps.removals.count; i++) {
        const struct removal *removal = &steps.removals.items[i];
        for (size_t k = 0; k < removal->group.parts.count; k++)
            plan->parts[removal->group.parts.items[k]].step = removal->step;
        plan->step_count = removal->step + 1;
    }
    pool_free(exploded);
    pool_free(backed_off);
    occlusion_destroy(map);
}

static void warn_of_forcing(const struct part_table *table, const struct disassembly *order,
                            struct warnings *warnings) {
    const char *path = table->parts[order->first_forced].path;
    if (order->forced_count == 1)
        warnings_add(warnings,
                     "\"%.100s\" has no free way out, so it leaves where least is in its way. "
                     "figure.explode.move or rigid overrules this.",
                     path);
    if (order->forced_count > 1)
        warnings_add(warnings,
                     "\"%.100s\" and %u more have no free way out, so they leave where least is in "
                     "their way. figure.explode.move or rigid overrules this.",
                     path, order->forced_count - 1);
}

/* False if it is too much work. */
static bool plan_from_contacts(struct task *task, const struct part_table *table,
                               const struct explode_options *options, struct explode_plan *plan) {
    struct point up = point_unit(options->up), to_viewer = default_view(up);
    struct blocking graph;
    struct disassembly order = {0};
    blocking_init(&graph, task, table);
    if (!blocking_exhausted(&graph)) {
        struct grouping grouping = grouping_create(&graph, table, options->rigid, options->movable);
        order = disassemble(&grouping, up, to_viewer);
    }
    if (order.sequence) {
        record_motions(&graph, table, order.sequence, to_viewer, plan);
        warn_of_forcing(table, &order, &plan->warnings);
    }
    blocking_finish(&graph);
    return order.sequence;
}

/* Steps go from the ground up, in bands of height; a band that holds nothing is skipped. */
static void step_by_height(struct task *task, const struct part_table *table, struct point up,
                           struct explode_plan *plan) {
    const uint32_t bands = figure_tuning.preferred_steps;
    uint32_t *numbers = task_zeroed(task, bands, sizeof *numbers);
    for (uint32_t i = 0; i < table->count; i++) {
        double height = point_dot(plan->parts[i].exploded.shift, up);
        double share = (1 + height / bounds_reach(&table->bounds, up)) / 2;
        plan->parts[i].step = clamp(share * bands, 0, bands - 1);
        numbers[plan->parts[i].step] |= table->parts[i].triangle_count > 0;
    }
    for (uint32_t band = 1; band < bands; band++)
        numbers[band] += numbers[band - 1];
    for (uint32_t i = 0; i < table->count; i++)
        plan->parts[i].step = table->parts[i].triangle_count ? numbers[plan->parts[i].step] - 1 : 0;
    plan->step_count = numbers[bands - 1];
    pool_free(numbers);
}

/* Each part, or the first of each rigid group, doubles its distance from the middle. */
static void plan_radially(struct task *task, const struct part_table *table,
                          const struct explode_options *options, struct explode_plan *plan) {
    struct pair_map leaders = {0};
    for (uint32_t i = 0; i < table->count; i++) {
        struct part_motion *motion = &plan->parts[i].exploded;
        if (!table->parts[i].triangle_count)
            continue;
        motion->anchor = bounds_middle(&table->parts[i].bounds);
        motion->shift = point_sub(motion->anchor, bounds_middle(&table->bounds));
    }
    step_by_height(task, table, point_unit(options->up), plan);
    for (uint32_t i = 0; i < table->count; i++) {
        struct part_motion *motion = &plan->parts[i].exploded;
        bool moves = table->parts[i].triangle_count && (!options->movable || options->movable[i]);
        if (moves && options->rigid && options->rigid[i] != NO_INDEX) {
            uint32_t *leader = pair_map_at(task, &leaders, options->rigid[i], 0);
            motion->parent = motion->trail_parent = *leader;
            *leader = *leader == NO_INDEX ? i : *leader;
        }
        if (!moves || motion->parent != NO_INDEX)
            motion->shift = (struct point){0, 0, 0};
        plan->parts[i].backed_off = *motion;
    }
    pair_map_finish(&leaders);
    warnings_add(&plan->warnings,
                 "The assembly is too large to find each part's way out, so its parts move away "
                 "from its middle. Leave some out with figure.only or figure.hide.");
}

struct explode_plan *explode_plan_create(struct task *task, const struct part_table *table,
                                         const struct explode_options *options) {
    size_t bytes = sizeof(struct explode_plan) + table->count * sizeof(struct planned_part);
    struct explode_plan *plan = task_zeroed(task, 1, bytes);
    *plan = (struct explode_plan){.bytes = bytes, .part_count = table->count, .step_count = 1};
    uint32_t drawn = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        const struct part_motion still = {.parent = NO_INDEX, .trail_parent = NO_INDEX};
        plan->parts[i].exploded = plan->parts[i].backed_off = still;
        drawn += table->parts[i].triangle_count > 0;
    }
    if (drawn < 2 || !(table->radius > 0 && isfinite(table->radius)))
        warnings_add(&plan->warnings, "The model has only one part, so nothing comes apart.");
    else if (drawn > figure_tuning.most_planned_parts ||
             !plan_from_contacts(task, table, options, plan))
        plan_radially(task, table, options, plan);
    struct explode_plan *lasting = memcpy(task_alloc_lasting(task, bytes), plan, bytes);
    pool_free(plan);
    return lasting;
}
