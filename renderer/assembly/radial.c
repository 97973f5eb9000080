#include "renderer/assembly/radial.h"

#include "renderer/assembly/order/bodies.h"

enum { HEIGHT_BANDS = 10 };

static struct plan_move move_of(const struct part_table *table, const struct item_table *items,
                                const struct plan_options *options, index_list parts) {
    struct bounds bounds = EMPTY_BOUNDS;
    EACH (part, parts)
        bounds_merge(&bounds, &table->parts[*part].bounds);
    struct plan_move move = {items->piece_of_part[parts.items[0]],
                             NO_INDEX,
                             NO_INDEX,
                             .part_count = parts.count,
                             .tip = bounds_middle(&bounds),
                             .seat = bounds_middle(&bounds),
                             .host = NO_INDEX,
                             .blocker = NO_INDEX};
    if (!options->movable || options->movable[parts.items[0]])
        move.offset = point_sub(move.tip, bounds_middle(&table->bounds));
    move.leg_count = point_length(move.offset) > 0;
    move.legs[0] = (struct plan_leg){point_unit(move.offset), point_length(move.offset)};
    return move;
}

static uint32_t step_of(const struct part_table *table, const struct plan_options *options,
                        uint32_t part) {
    if (options->step_of_part)
        return options->step_of_part[part];
    struct point at =
        point_sub(bounds_middle(&table->parts[part].bounds), bounds_middle(&table->bounds));
    double share = (1 + point_dot(at, options->up) / bounds_reach(&table->bounds, options->up)) / 2;
    return fmin(fmax(share * HEIGHT_BANDS, 0), HEIGHT_BANDS - 1);
}

struct assembly_plan plan_radially(struct task *task, const struct part_table *table,
                                   const struct item_table *items,
                                   const struct plan_options *options) {
    uint32_t count, *groups = plan_groups(task, items, options, &count);
    uint32_t bands = options->step_of_part ? options->step_count : HEIGHT_BANDS, step_count = 0,
             move_count = 0;
    index_list *members = task_zeroed(task, count, sizeof *members),
               *banded = task_zeroed(task, bands, sizeof *banded), parts = {0};
    for (uint32_t part = 0; part < table->count; part++)
        if (groups[part] != NO_INDEX)
            LIST_ADD(task, members[groups[part]], part);
    for (uint32_t i = 0; i < count; i++) {
        index_list *band = &banded[step_of(table, options, members[i].items[0])];
        LIST_ADD(task, *band, i);
    }
    struct plan_step *steps = task_alloc(task, bands, sizeof *steps);
    struct plan_move *moves = task_alloc(task, count, sizeof *moves);
    for (uint32_t band = 0; band < bands; band++) {
        struct plan_step step = {PLAN_PRODUCT,
                                 options->step_of_part ? band : NO_INDEX,
                                 .first_move = move_count,
                                 .move_count = banded[band].count,
                                 .all_move_count = banded[band].count,
                                 .parts_before = parts.count};
        EACH (group, banded[band]) {
            moves[move_count] = move_of(table, items, options, members[*group]);
            moves[move_count++].first_part = parts.count;
            list_append(task, &parts, members[*group]);
        }
        step.part_count = parts.count - step.parts_before;
        if (step.move_count || options->step_of_part)
            steps[step_count++] = step;
    }
    struct plan_assembly product = {.count = 1, .part_count = parts.count};
    struct assembly_plan plan = {.is_radial = true,
                                 .assembly_count = 1,
                                 .step_count = step_count,
                                 .move_count = move_count,
                                 .part_count = parts.count,
                                 .assemblies = task_copy(task, &product, 1, sizeof product),
                                 .steps = steps,
                                 .moves = moves,
                                 .parts = parts.items};
    warnings_add(&plan.warnings,
                 "The assembly is too large to find each part's way out, so its parts move away "
                 "from its middle. Leave some out with figure.only or figure.hide.");
    return plan;
}
