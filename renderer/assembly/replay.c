#include "renderer/assembly/replay.h"

#include <assert.h>
#include <string.h>

#include "renderer/assembly/moves.h"
#include "renderer/assembly/order/disassembly.h"
#include "renderer/base/text/text.h"

typedef LIST(struct plan_move) move_list;

struct replay {
    struct schedule *schedule;
    const struct step_spec *specs;
    struct plan_assembly *assemblies;
    struct plan_step *steps;
    move_list *moves; /* by step */
    index_list parts;
    struct bench bench;
    struct holder {
        uint32_t assembly, copy;
    } * holders; /* by body: the last copy that was built with it */
};

/* Those of one copy. The directions that the job gives are for the copy that is shown. */
static unit_list units_of_copy(const struct replay *replay, unit_list all, index_list copy,
                               bool is_shown) {
    const struct product *product = replay->schedule->product;
    unit_list units = {0};
    list_mark(copy, replay->bench.present, true);
    EACH (unit, all) {
        uint32_t given = replay->schedule->steps.items[unit->step].given;
        bool has_legs =
            is_shown && replay->specs && given != NO_INDEX && replay->specs[given].from.count;
        unit->given = has_legs ? &replay->specs[given].from : NULL;
        if (replay->bench.present[unit->lead])
            LIST_ADD(product->task, units, *unit);
    }
    list_mark(copy, replay->bench.present, false);
    return units;
}

static struct plan_move move_of(struct replay *replay, const struct unit *unit) {
    const struct product *product = replay->schedule->product;
    struct holder held = replay->holders[unit->lead];
    struct plan_move move = {product->bodies[unit->lead].piece, NO_INDEX, NO_INDEX,
                             .first_part = replay->parts.count};
    EACH (body, unit->bodies)
        list_append(product->task, &replay->parts, product->bodies[*body].parts);
    assert(replay->parts.items);
    move.part_count = replay->parts.count - move.first_part;
    if (held.assembly && replay->assemblies[held.assembly].part_count == move.part_count) {
        move.piece = NO_INDEX;
        move.assembly = held.assembly;
        move.copy = held.copy;
        uint32_t first = replay->assemblies[held.assembly].first_part + held.copy * move.part_count;
        memcpy(replay->parts.items + move.first_part, replay->parts.items + first,
               move.part_count * sizeof(uint32_t));
    }
    return move;
}

static void replay_step(struct replay *replay, const struct unit *units, size_t count,
                        uint32_t copy) {
    struct task *task = replay->schedule->product->task;
    struct plan_step *step = &replay->steps[units->step];
    move_list *moves = &replay->moves[units->step];
    size_t first = moves->count;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(task, *moves, move_of(replay, &units[i]));
    moves_measure(&replay->bench, units, count, moves->items + first);
    for (size_t i = first; i < moves->count && copy == 0; i++) {
        step->forced |= moves->items[i].blocker != NO_INDEX;
        step->move_count++;
        step->part_count += moves->items[i].part_count;
    }
}

/* A sub-assembly that is a thing of its own is laid down, as a base is. */
static bool stands_alone(const struct product *product, const struct unit *unit) {
    EACH (body, unit->bodies)
        EACH (contact, product->bodies[*body].contacts)
            if (!contact->interface->is_bridge && !list_has(unit->bodies, contact->other))
                return false;
    return unit->bodies.count > 1;
}

static void replay_copy(struct replay *replay, unit_list all, index_list bodies,
                        struct holder holder) {
    const struct product *product = replay->schedule->product;
    unit_list units = units_of_copy(replay, all, bodies, holder.copy == 0);
    unit_list order = disassemble(product, units, units_choose_base(product, units, 0)).units;
    EACH (unit, order)
        if (unit->step == order.items->step && !unit->way.slack && stands_alone(product, unit))
            unit->way = (struct way){0};
    replay->bench.bounds = EMPTY_BOUNDS;
    for (size_t first = 0, end = 0; first < order.count; first = end) {
        while (end < order.count && order.items[end].step == order.items[first].step)
            end++;
        replay_step(replay, order.items + first, end - first, holder.copy);
    }
    list_mark(bodies, replay->bench.present, false);
    EACH (body, bodies)
        replay->holders[*body] = holder;
    pool_free(units.items);
    pool_free(order.items);
}

static void replay_assembly(struct replay *replay, uint32_t index) {
    const char *name = replay->schedule->assemblies.items[index].name;
    struct plan_assembly *assembly = &replay->assemblies[index];
    copy_list copies = schedule_finish_assembly(replay->schedule, index);
    unit_list units = schedule_units(replay->schedule, index);
    text_copy_name(assembly->name, sizeof assembly->name, name, strlen(name));
    assert(copies.count > 0);
    assembly->count = copies.count;
    assembly->first_part = replay->parts.count;
    for (uint32_t copy = 0; units.count && copy < copies.count; copy++)
        replay_copy(replay, units, copies.items[copy], (struct holder){index, copy});
    assembly->part_count = (replay->parts.count - assembly->first_part) / copies.count;
    pool_free(units.items);
}

struct assembly_plan schedule_replay(struct schedule *schedule, const struct step_spec *specs) {
    const struct product *product = schedule->product;
    struct task *task = product->task;
    size_t step_count = schedule->steps.count, assembly_count = schedule->assemblies.count;
    struct replay replay = {
        schedule,
        specs,
        task_zeroed(task, assembly_count, sizeof(struct plan_assembly)),
        task_zeroed(task, step_count, sizeof(struct plan_step)),
        task_zeroed(task, step_count, sizeof(move_list)),
        .bench = {product, task_zeroed(task, product->count, sizeof(bool)),
                  .offsets = task_zeroed(task, product->count, sizeof(struct point))},
        .holders = task_zeroed(task, product->count, sizeof(struct holder))};
    for (uint32_t i = 0; i < step_count; i++) {
        uint32_t assembly = schedule->steps.items[i].assembly;
        if (assembly != PLAN_PRODUCT && schedule->assemblies.items[assembly].last_step == i)
            replay_assembly(&replay, assembly);
    }
    replay_assembly(&replay, PLAN_PRODUCT);
    uint32_t *added = task_zeroed(task, assembly_count, sizeof *added);
    move_list moves = {0};
    for (uint32_t i = 0; i < step_count; i++) {
        struct plan_step *step = &replay.steps[i];
        step->assembly = schedule->steps.items[i].assembly;
        step->given = schedule->steps.items[i].given;
        step->first_move = moves.count;
        step->all_move_count = replay.moves[i].count;
        step->parts_before = added[step->assembly];
        added[step->assembly] += step->part_count;
        EACH (move, replay.moves[i])
            LIST_ADD(task, moves, *move);
    }
    return (struct assembly_plan){.assembly_count = assembly_count,
                                  .step_count = step_count,
                                  .move_count = moves.count,
                                  .part_count = replay.parts.count,
                                  .assemblies = replay.assemblies,
                                  .steps = replay.steps,
                                  .moves = moves.items,
                                  .parts = replay.parts.items};
}
