#include "renderer/assembly/steps/completion.h"

#include <string.h>
#include <strings.h>

#include "renderer/assembly/order/joints.h"
#include "renderer/assembly/order/sequence.h"
#include "renderer/assembly/steps/actions.h"
#include "renderer/base/text/text.h"

/* An assembly whose steps are being written. */
struct build {
    uint32_t assembly;
    copy_list copies; /* empty if the units are those of every copy */
    unit_list units;
    size_t written; /* of the units */
};

/* A unit's bodies, as they are in one copy of the assembly. */
static index_list image_of(const struct product *product, const struct build *build, size_t copy,
                           index_list bodies) {
    index_list image = list_copy(product->task, bodies);
    for (uint32_t *body = image.items; copy && body < image.items + image.count; body++) {
        size_t place = 0;
        while (build->copies.items[0].items[place] != *body)
            place++;
        task_spend(product->task, place);
        *body = build->copies.items[copy].items[place];
    }
    return image;
}

static size_t copy_count(const struct build *build) {
    return build->copies.count ? build->copies.count : 1;
}

static bool is_name_taken(const struct schedule *schedule, const char *name) {
    return schedule_find_assembly(schedule, name) != NO_INDEX ||
           !strcasecmp(name, schedule->assemblies.items->name);
}

/* That of the model's sub-assembly, if the bodies are most of one; else "". */
static const char *node_name(const struct product *product, index_list bodies, uint32_t lead) {
    uint32_t node = product->bodies[lead].node, own = 0, all = 0;
    EACH (body, bodies)
        if (product->bodies[*body].kind == ITEM_PART) {
            node = nodes_meet(product->table, node, product->bodies[*body].node);
            own++;
        }
    for (const struct body *body = product->bodies; body < product->bodies + product->count; body++)
        all += body->kind == ITEM_PART && nodes_meet(product->table, node, body->node) == node;
    return node == NO_INDEX || 3 * own <= 2 * all ? "" : product->items->assembly_names[node];
}

/* Its node's, if all copies agree on that; else after its largest body. */
static const char *name_of(const struct schedule *schedule, copy_list copies) {
    const struct product *product = schedule->product;
    const char *stem = "";
    char lead[80] = "";
    EACH (copy, copies) {
        uint32_t body = unit_of_bodies(product, list_copy(product->task, *copy)).lead;
        const char *own = node_name(product, *copy, body);
        stem = copy == copies.items || !strcmp(stem, own) ? own : "";
        text_copy_name(lead, sizeof lead, body_name(product, body),
                       strlen(body_name(product, body)));
    }
    if (!*stem || strlen(stem) > 80 || is_name_taken(schedule, stem))
        stem = task_print(product->task, "%s assembly", lead);
    const char *name = stem;
    for (int number = 2; is_name_taken(schedule, name); number++)
        name = task_print(product->task, "%s %d", stem, number);
    return name;
}

static void write_steps(struct schedule *schedule, struct build *build, size_t end);

static void write_assembly(struct schedule *schedule, copy_list copies) {
    struct build build = {schedule_add_assembly(schedule, name_of(schedule, copies)), copies,
                          .units =
                              sequence_find(schedule->product, copies.items[0], (unit_list){0})};
    write_steps(schedule, &build, build.units.count);
}

static void add_images(const struct product *product, const struct build *build, index_list bodies,
                       index_list *all) {
    for (size_t copy = 0; copy < copy_count(build); copy++) {
        index_list image = image_of(product, build, copy, bodies);
        list_append(product->task, all, image);
        pool_free(image.items);
    }
}

/* Its copies are built with it, if they can be told apart again from the steps alone. */
static void write_proposal(struct schedule *schedule, const struct build *build,
                           const struct unit *unit) {
    const struct product *product = schedule->product;
    index_list own = {0}, all = {0};
    add_images(product, build, unit->bodies, &own);
    EACH (other, build->units)
        if (unit_is_proposal(other) && other->alike == unit->alike &&
            schedule->holders[other->lead] == NO_INDEX &&
            copies_align(product, unit->bodies, other->bodies).count)
            add_images(product, build, other->bodies, &all);
    copy_list copies = copies_split(product, all.count ? all : own);
    write_assembly(schedule,
                   copies.items->count == unit->bodies.count ? copies : copies_split(product, own));
}

static void write_step(struct schedule *schedule, struct build *build, size_t end, uint32_t given) {
    index_list bodies = {0};
    for (; build->written < end; build->written++) {
        const struct unit *unit = &build->units.items[build->written];
        if (unit_is_proposal(unit) && schedule->holders[unit->lead] == NO_INDEX)
            write_proposal(schedule, build, unit);
        add_images(schedule->product, build, unit->bodies, &bodies);
    }
    schedule_add_step(schedule, build->assembly, given, bodies);
    pool_free(bodies.items);
}

static void write_steps(struct schedule *schedule, struct build *build, size_t end) {
    while (build->written < end)
        write_step(schedule, build,
                   build->written + action_length(schedule->product,
                                                  build->units.items + build->written,
                                                  end - build->written),
                   NO_INDEX);
}

/* The job's sub-assembly that holds all of them that the job places; else the product. */
static uint32_t common_assembly(const uint32_t *first_holders, index_list bodies) {
    uint32_t common = NO_INDEX;
    EACH (body, bodies)
        if (first_holders[*body] != NO_INDEX)
            common =
                common == NO_INDEX || common == first_holders[*body] ? first_holders[*body] : 0;
    return common == NO_INDEX ? 0 : common;
}

/* By assembly: the bodies that are left to the planner. Each goes with its host, joint or
 * neighbours. */
static index_list *share_out(const struct schedule *given, const bool *used) {
    const struct product *product = given->product;
    index_list *loose = task_zeroed(product->task, given->assemblies.count, sizeof *loose),
               neighbours = {0};
    uint32_t *holders = task_unset_indices(product->task, product->count);
    for (size_t i = given->steps.count; i-- > 0;)
        EACH (unit, given->steps.items[i].units)
            EACH (body, unit->bodies)
                holders[*body] = given->steps.items[i].assembly;
    for (uint32_t i = 0; i < product->count; i++) {
        const struct body *body = &product->bodies[i];
        if (!used[i] || given->holders[i] != NO_INDEX)
            continue;
        neighbours.count = 0;
        bool is_enclosed = true;
        EACH (contact, body->contacts)
            if (used[contact->other] && (body->host == NO_INDEX || contact->other == body->host)) {
                LIST_ADD(product->task, neighbours, contact->other);
                is_enclosed &= holders[contact->other] != NO_INDEX ||
                               body_is_fastener(&product->bodies[contact->other]);
            }
        uint32_t assembly = is_enclosed ? common_assembly(holders, neighbours) : 0;
        LIST_ADD(product->task, loose[assembly], i);
    }
    return loose;
}

/* Copies that no step fits come last. */
static void fit_the_rest(struct schedule *given) {
    index_list bodies = {0};
    for (uint32_t i = 0; i < given->product->count; i++)
        if (given->holders[i] != NO_INDEX && given->holders[i] != 0)
            LIST_ADD(given->product->task, bodies, i);
    if (bodies.count)
        schedule_add_step(given, 0, NO_INDEX, bodies);
}

/* What the planner puts between a step's own units joins the step. */
static void write_given_step(struct schedule *schedule, struct build *build,
                             const struct schedule *given, uint32_t index) {
    const struct schedule_step *step = &given->steps.items[index];
    size_t first = build->written, end = first;
    for (size_t left = step->units.count; left > 0; end++)
        left -= build->units.items[end].step == index;
    while (first < end && build->units.items[first].step != index)
        first++;
    write_steps(schedule, build, first);
    write_step(schedule, build, end, step->given);
    if (step->assembly && index == given->assemblies.items[step->assembly].last_step)
        write_steps(schedule, build, build->units.count);
}

/* Separate things are built in turn, and the last step lays them side by side. False if there is
 * one. */
static bool write_separately(struct schedule *schedule, const struct usage *usage) {
    const struct product *product = schedule->product;
    index_list *groups = task_zeroed(product->task, product->count, sizeof *groups);
    struct build build = {0};
    for (uint32_t body = 0; body < product->count; body++)
        if (usage->used[body])
            LIST_ADD(product->task, groups[usage->groups[body]], body);
    for (uint32_t i = 0; i < product->count; i++)
        if (groups[i].count)
            LIST_ADD(product->task, build.units, unit_of_bodies(product, groups[i]));
    if (build.units.count > 1)
        write_step(schedule, &build, build.units.count, NO_INDEX);
    return build.units.count > 1;
}

struct schedule schedule_complete(struct schedule *given, const struct usage *usage) {
    const struct product *product = given->product;
    struct schedule schedule = schedule_create(product);
    fit_the_rest(given);
    index_list *loose = share_out(given, usage->used);
    if (!given->steps.count && write_separately(&schedule, usage))
        return schedule;
    struct build *builds = task_zeroed(product->task, given->assemblies.count, sizeof *builds);
    for (uint32_t i = 0; i < given->assemblies.count; i++) {
        builds[i].assembly =
            i ? schedule_add_assembly(&schedule, given->assemblies.items[i].name) : 0;
        builds[i].units = schedule_units(given, i);
        if (loose[i].count)
            builds[i].units = sequence_find(product, loose[i], builds[i].units);
    }
    for (uint32_t i = 0; i < given->steps.count; i++)
        write_given_step(&schedule, &builds[given->steps.items[i].assembly], given, i);
    write_steps(&schedule, builds, builds->units.count);
    return schedule;
}
