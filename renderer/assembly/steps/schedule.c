#include "renderer/assembly/steps/schedule.h"

#include <strings.h>

struct schedule schedule_create(const struct product *product) {
    struct schedule schedule = {product,
                                .holders = task_unset_indices(product->task, product->count)};
    schedule_add_assembly(&schedule, product->items->product_name);
    return schedule;
}

uint32_t schedule_find_assembly(const struct schedule *schedule, const char *name) {
    task_spend(schedule->product->task, 4 * schedule->assemblies.count);
    for (uint32_t i = 1; i < schedule->assemblies.count; i++)
        if (!strcasecmp(schedule->assemblies.items[i].name, name))
            return i;
    return NO_INDEX;
}

uint32_t schedule_add_assembly(struct schedule *schedule, const char *name) {
    LIST_ADD(schedule->product->task, schedule->assemblies,
             (struct schedule_assembly){name, .last_step = NO_INDEX});
    return schedule->assemblies.count - 1;
}

/* Whether each step brings whole units, and as many parts, to each copy. */
static bool are_built_alike(const struct schedule *schedule, uint32_t assembly, copy_list copies) {
    const struct product *product = schedule->product;
    uint32_t *copy_of = task_alloc(product->task, product->count, sizeof *copy_of);
    size_t *parts = task_zeroed(product->task, copies.count, sizeof *parts);
    bool alike = true;
    EACH (copy, copies)
        EACH (body, *copy)
            copy_of[*body] = copy - copies.items;
    EACH (step, schedule->steps) {
        if (step->assembly != assembly)
            continue;
        EACH (unit, step->units)
            EACH (body, unit->bodies) {
                alike &= copy_of[*body] == copy_of[unit->lead];
                parts[copy_of[*body]] += product->bodies[*body].parts.count;
            }
        for (size_t i = 1; i < copies.count; i++)
            alike &= parts[i] == parts[0];
    }
    pool_free(copy_of);
    pool_free(parts);
    return alike;
}

copy_list schedule_finish_assembly(struct schedule *schedule, uint32_t assembly) {
    struct schedule_assembly *own = &schedule->assemblies.items[assembly];
    if (own->copies.count)
        return own->copies;
    if (assembly > 0)
        own->copies = copies_split(schedule->product, own->bodies);
    if (own->copies.count < 2 || !are_built_alike(schedule, assembly, own->copies)) {
        own->copies.count = 0;
        LIST_ADD(schedule->product->task, own->copies, own->bodies);
    }
    return own->copies;
}

static index_list copy_that_holds(struct schedule *schedule, uint32_t body) {
    if (schedule->holders[body] != NO_INDEX) {
        copy_list copies = schedule_finish_assembly(schedule, schedule->holders[body]);
        EACH (copy, copies)
            if (list_has(*copy, body))
                return list_copy(schedule->product->task, *copy);
    }
    return list_copy(schedule->product->task, list_of_one(&body));
}

void schedule_add_step(struct schedule *schedule, uint32_t assembly, uint32_t given,
                       index_list bodies) {
    struct task *task = schedule->product->task;
    struct schedule_step step = {assembly, .given = given};
    list_sort(bodies);
    EACH (body, bodies) {
        if (schedule->holders[*body] == assembly)
            continue;
        struct unit unit = unit_of_bodies(schedule->product, copy_that_holds(schedule, *body));
        unit.step = schedule->steps.count;
        LIST_ADD(task, step.units, unit);
        list_append(task, &schedule->assemblies.items[assembly].bodies, unit.bodies);
        EACH (member, unit.bodies)
            schedule->holders[*member] = assembly;
    }
    schedule->assemblies.items[assembly].last_step = schedule->steps.count;
    LIST_ADD(task, schedule->steps, step);
}

unit_list schedule_units(const struct schedule *schedule, uint32_t assembly) {
    unit_list units = {0};
    EACH (step, schedule->steps)
        if (step->assembly == assembly)
            EACH (unit, step->units)
                LIST_ADD(schedule->product->task, units, *unit);
    return units;
}
