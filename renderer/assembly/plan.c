#include "renderer/assembly/plan.h"

#include <stdio.h>

#include "renderer/assembly/explode_plan.h"
#include "renderer/figure/parts/select.h"

static struct plan_move move_of(const struct item_piece *piece, const struct explode_plan *order) {
    struct plan_move move = {
        .assembly = NO_INDEX, .copy = NO_INDEX, .host = NO_INDEX, .blocker = NO_INDEX};
    move.tip = move.seat = bounds_middle(&piece->bounds);
    for (uint32_t i = 0; i < piece->part_count && !move.leg_count; i++) {
        const struct part_motion *motion = &order->parts[piece->parts[i]].backed_off;
        if (point_length(motion->shift) == 0)
            continue;
        move.legs[move.leg_count++] =
            (struct plan_leg){point_unit(motion->shift), point_length(motion->shift)};
        move.offset = motion->shift;
        move.tip = motion->anchor;
        move.seat = point_add(motion->anchor, motion->overhang);
        move.host = motion->parent;
    }
    return move;
}

struct assembly_plan *plan_create(struct task *task, const struct part_table *table,
                                  const struct item_table *items,
                                  const struct plan_options *options) {
    struct explode_plan *lasting = explode_plan_create(
        task, table, &(struct explode_options){options->up, .rigid = items->piece_of_part});
    const struct explode_plan *order = task_copy(task, lasting, 1, lasting->bytes);
    __builtin_free(lasting);
    uint32_t *step_of = task_alloc(task, items->piece_count, sizeof *step_of);
    for (uint32_t i = 0; i < items->piece_count; i++)
        step_of[i] = options->step_count + order->parts[items->pieces[i].parts[0]].step;
    for (size_t k = options->step_count; k-- > 0;) {
        struct selector add = options->steps[k].add;
        bool *parts = select_parts(
            task, table, (struct part_selector){add.patterns, add.count, "/manual/steps"});
        for (uint32_t i = 0; i < items->piece_count; i++)
            step_of[i] = piece_is_marked(&items->pieces[i], parts) ? k : step_of[i];
    }
    LIST(struct plan_step) steps = {0};
    LIST(struct plan_move) moves = {0};
    LIST(uint32_t) parts = {0};
    for (uint32_t k = 0; k < options->step_count + order->step_count; k++) {
        struct plan_step step = {PLAN_PRODUCT, k < options->step_count ? k : NO_INDEX,
                                 .first_move = moves.count, .parts_before = parts.count};
        for (uint32_t i = 0; i < items->piece_count; i++) {
            const struct item_piece *piece = &items->pieces[i];
            if (step_of[i] != k || !piece_is_marked(piece, options->present))
                continue;
            struct plan_move move = move_of(piece, order);
            move.piece = i;
            move.first_part = parts.count;
            for (uint32_t p = 0; p < piece->part_count; p++)
                if (options->present[piece->parts[p]])
                    LIST_ADD(task, parts, piece->parts[p]);
            move.part_count = parts.count - move.first_part;
            LIST_ADD(task, moves, move);
        }
        step.move_count = moves.count - step.first_move;
        step.part_count = parts.count - step.parts_before;
        if (step.move_count || step.given != NO_INDEX)
            LIST_ADD(task, steps, step);
    }
    struct plan_assembly product = {.count = 1, .part_count = parts.count};
    snprintf(product.name, sizeof product.name, "%s", items->product_name);
    return plan_pack(task, &(struct assembly_plan){0, order->warnings, 1, steps.count, moves.count,
                                                   0, parts.count, &product, steps.items,
                                                   moves.items, NULL, parts.items});
}
