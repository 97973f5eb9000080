#include "renderer/assembly/planner.h"

#include <string.h>

#include "renderer/assembly/order/apart.h"
#include "renderer/assembly/order/contacts.h"
#include "renderer/assembly/order/joints.h"
#include "renderer/assembly/radial.h"
#include "renderer/assembly/replay.h"
#include "renderer/assembly/steps/completion.h"
#include "renderer/assembly/steps/given.h"

enum { MOST_FORCED_WARNINGS = 6 };

struct planning {
    const struct part_table *table;
    const struct item_table *items;
    const struct plan_options *options;
    struct assembly_plan *plan;
};

static struct schedule schedule_by_parts(const struct product *product,
                                         const struct plan_options *options) {
    struct schedule schedule = schedule_create(product);
    index_list *steps = task_zeroed(product->task, options->step_count, sizeof *steps);
    for (uint32_t body = 0; body < product->count; body++)
        LIST_ADD(product->task, steps[options->step_of_part[product->bodies[body].parts.items[0]]],
                 body);
    for (uint32_t i = 0; i < options->step_count; i++)
        schedule_add_step(&schedule, PLAN_PRODUCT, i, steps[i]);
    return schedule;
}

static void warn_of_additions(const struct schedule *given, const bool *used,
                              struct warnings *warnings) {
    const struct product *product = given->product;
    struct name_list left_out = {0}, unfitted = {0};
    for (uint32_t body = 0; body < product->count && given->steps.count; body++) {
        uint32_t holder = given->holders[body];
        if (holder == NO_INDEX && used[body])
            name_list_add(product->task, &left_out, body_name(product, body));
        else if (holder != NO_INDEX && holder != PLAN_PRODUCT)
            name_list_add(product->task, &unfitted, given->assemblies.items[holder].name);
    }
    if (left_out.names.count)
        warnings_add(warnings, "New to manual.steps, or left out of them, and so planned in: %s.",
                     name_list_text(product->task, &left_out));
    if (unfitted.names.count)
        warnings_add(warnings, "Built by manual.steps but never added, and so fitted last: %s.",
                     name_list_text(product->task, &unfitted));
}

static void set_apart(const struct product *product, const struct usage *usage,
                      struct assembly_plan *plan) {
    struct task *task = product->task;
    struct plan_apart *apart = task_alloc(task, product->count, sizeof *apart);
    struct name_list names[2] = {0};
    for (uint32_t body = 0; body < product->count; body++) {
        uint32_t rival = usage->rivals[body];
        if (usage->used[body])
            continue;
        apart[plan->apart_count++] = (struct plan_apart){
            product->bodies[body].piece, rival == NO_INDEX ? APART_LOOSE : APART_ALTERNATIVE,
            rival == NO_INDEX ? NO_INDEX : product->bodies[rival].piece};
        name_list_add(task, &names[rival != NO_INDEX], body_name(product, body));
    }
    plan->apart = apart;
    if (names[0].names.count)
        warnings_add(&plan->warnings,
                     "Set apart, as they touch nothing of the product: %s. A step may add them.",
                     name_list_text(task, &names[0]));
    if (names[1].names.count)
        warnings_add(
            &plan->warnings,
            "Set apart, as alternatives to what is in their place: %s. A step may add them.",
            name_list_text(task, &names[1]));
}

static const char *name_of_move(const struct item_table *items, const struct assembly_plan *plan,
                                const struct plan_move *move) {
    return move->piece == NO_INDEX ? plan->assemblies[move->assembly].name
                                   : items->items[items->pieces[move->piece].item].name;
}

static void warn_of_forcing(const struct planning *planning, struct task *task,
                            struct assembly_plan *plan) {
    uint32_t count = 0;
    for (const struct plan_step *step = plan->steps; step < plan->steps + plan->step_count;
         step++) {
        if (!step->forced || ++count > MOST_FORCED_WARNINGS)
            continue;
        const struct plan_move *move = &plan->moves[step->first_move];
        while (move->blocker == NO_INDEX)
            move++;
        const char *name = name_of_move(planning->items, plan, move),
                   *blocker = item_of_part(planning->items, move->blocker)->name;
        if (planning->options->purpose == PLAN_FOR_MANUAL || step->given != NO_INDEX)
            warnings_add(&plan->warnings,
                         "In step %td, \"%.70s\" has no free way in: \"%.70s\" is in its way.",
                         step - plan->steps + 1, name, blocker);
        else
            warnings_add(&plan->warnings,
                         "\"%.60s\" has no free way out: \"%.60s\" is in its way. "
                         "figure.explode.move or rigid overrules this.",
                         name, blocker);
    }
    if (count > MOST_FORCED_WARNINGS)
        warnings_add(&plan->warnings, "%s",
                     task_print(task, "%u more steps have a piece with no free way in.",
                                count - MOST_FORCED_WARNINGS));
}

/* Its way in may be free, and yet the part that comes later cannot be got under its head. */
static void warn_of_early_screws(const struct schedule *schedule, struct warnings *warnings) {
    const struct product *product = schedule->product;
    uint32_t *first_steps = task_unset_indices(product->task, product->count);
    for (size_t i = schedule->steps.count; i-- > 0;)
        EACH (unit, schedule->steps.items[i].units)
            EACH (body, unit->bodies)
                first_steps[*body] = i;
    for (uint32_t screw = 0; screw < product->count; screw++)
        EACH (clamped, product->bodies[screw].before)
            if (product->bodies[screw].kind == ITEM_SCREW && first_steps[*clamped] != NO_INDEX &&
                first_steps[*clamped] > first_steps[screw]) {
                warnings_add(warnings,
                             "In step %u, \"%.60s\" comes before \"%.60s\", which it seems to "
                             "fasten.",
                             first_steps[screw] + 1, body_name(product, screw),
                             body_name(product, *clamped));
                return;
            }
}

static struct assembly_plan plan_product(const struct planning *planning, struct product *product) {
    const struct plan_options *options = planning->options;
    struct warnings warnings = {0};
    struct given_steps given =
        given_match(product, options->steps, options->steps ? options->step_count : 0);
    if (options->purpose == PLAN_FOR_EXPLOSION || options->step_of_part)
        memset(given.named, true, product->count);
    struct usage usage = apart_find(product, given.named);
    joints_find(product, usage.used);
    struct schedule schedule = options->step_of_part ? schedule_by_parts(product, options)
                                                     : given_schedule(product, &given, &warnings);
    warn_of_additions(&schedule, usage.used, &warnings);
    product->blocking = blocking_create(product);
    schedule = schedule_complete(&schedule, &usage);
    /* Headings are numbered as they are met, and the ways must not depend on what the search met.
     */
    product->blocking = blocking_create(product);
    struct assembly_plan plan = schedule_replay(&schedule, options->steps);
    plan.warnings = warnings;
    set_apart(product, &usage, &plan);
    warn_of_forcing(planning, product->task, &plan);
    if (options->purpose == PLAN_FOR_MANUAL)
        warn_of_early_screws(&schedule, &plan.warnings);
    return plan;
}

static _Noreturn void fail_as_too_large(struct task *task, uint32_t count) {
    error_set(task->error, ERROR_TOO_LARGE,
              "The model has %u pieces, and a plan may have %d, with %d pairs that lie close "
              "together. Leave some out with "
              "figure.only or figure.hide, or make sub-assemblies `whole` in figure.items.",
              count, MOST_PLANNED_PIECES, MOST_NEAR_PAIRS);
    error_point_at(task->error, "/manual");
    task_fail(task);
}

static void make_plan(struct task *task, void *context) {
    struct planning *planning = context;
    const struct plan_options *options = planning->options;
    uint32_t count, *groups = plan_groups(task, planning->items, options, &count);
    struct product product = {0};
    if (count <= MOST_PLANNED_PIECES)
        product = product_create(task, planning->table, planning->items, groups, options->up);
    for (uint32_t part = 0; product.count && options->movable && part < planning->table->count;
         part++)
        if (!options->movable[part] && product.body_of_part[part] != NO_INDEX)
            product.bodies[product.body_of_part[part]].is_fixed = true;
    struct assembly_plan draft;
    if (count <= MOST_PLANNED_PIECES && contacts_find(&product)) {
        product.lays_base_alone = options->purpose != PLAN_FOR_MANUAL;
        draft = plan_product(planning, &product);
    } else if (options->purpose == PLAN_FOR_MANUAL) {
        fail_as_too_large(task, count);
    } else {
        draft = plan_radially(task, planning->table, planning->items, options);
    }
    planning->plan = plan_pack(task, &draft);
}

struct assembly_plan *plan_create(struct task *task, const struct part_table *table,
                                  const struct item_table *items,
                                  const struct plan_options *options) {
    struct planning planning = {table, items, options, NULL};
    task_run_within(task, make_plan, &planning);
    return planning.plan;
}
