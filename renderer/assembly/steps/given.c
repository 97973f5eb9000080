#include "renderer/assembly/steps/given.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/assembly/steps/piece_selectors.h"

void name_list_add(struct task *task, struct name_list *list, const char *name) {
    EACH (each, list->names)
        if (*each == name)
            return;
    LIST_ADD(task, list->names, name);
    size_t length = strlen(list->text);
    if (length && (list->more || length + strlen(name) + 5 > sizeof list->text))
        list->more++;
    else
        snprintf(list->text + length, sizeof list->text - length, "%s\"%.130s\"",
                 length ? ", " : "", name);
}

const char *name_list_text(struct task *task, const struct name_list *list) {
    return list->more ? task_print(task, "%s and %u more", list->text, list->more) : list->text;
}

static struct match match_pattern(const struct product *product, struct piece_finder *finder,
                                  const char *pattern) {
    index_list pieces = pieces_matching(finder, pattern);
    struct match match = {.is_in_model = pieces.count};
    EACH (index, pieces) {
        const struct item_piece *piece = &product->items->pieces[*index];
        uint32_t body = NO_INDEX;
        for (uint32_t i = 0; i < piece->part_count && body == NO_INDEX; i++)
            body = product->body_of_part[piece->parts[i]];
        if (body != NO_INDEX)
            LIST_ADD(product->task, match.bodies, body);
    }
    pool_free(pieces.items);
    return match;
}

/* Whether an earlier step builds an assembly of that name, and this one does not. */
static bool names_assembly(struct task *task, const struct step_spec *specs, size_t step,
                           const char *pattern) {
    bool is_built = false;
    for (size_t i = 0; i < step && !is_built; i++, task_spend(task, 4))
        is_built = specs[i].assembly && !strcasecmp(specs[i].assembly, pattern);
    return is_built && !(specs[step].assembly && !strcasecmp(specs[step].assembly, pattern));
}

struct given_steps given_match(const struct product *product, const struct step_spec *specs,
                               size_t count) {
    struct task *task = product->task;
    struct given_steps given = {specs, count, task_alloc(task, count, sizeof(struct match *)),
                                task_zeroed(task, product->count, sizeof(bool))};
    struct piece_finder finder = piece_finder_create(task, product->table, product->items);
    size_t first = count, found = 0;
    for (size_t i = 0; i < count; i++) {
        given.matches[i] = task_alloc(task, specs[i].add.count, sizeof(struct match));
        for (size_t k = 0; k < specs[i].add.count; k++) {
            given.matches[i][k] = match_pattern(product, &finder, specs[i].add.patterns[k]);
            if (!names_assembly(task, specs, i, specs[i].add.patterns[k]))
                list_mark(given.matches[i][k].bodies, given.named, true);
            found += given.matches[i][k].is_in_model;
            first = i < first ? i : first;
        }
    }
    /* Steps that match nothing at all are another model's, and this fails with the nearest names.
     */
    if (first < count && !found)
        select_nodes(finder.matcher,
                     (struct part_selector){specs[first].add.patterns, 1,
                                            task_print(task, "/manual/steps/%zu/add", first)},
                     false);
    matcher_destroy(finder.matcher);
    return given;
}

static uint32_t assembly_of_step(struct schedule *schedule, const struct step_spec *spec,
                                 size_t index) {
    if (!spec->assembly)
        return 0;
    uint32_t assembly = schedule_find_assembly(schedule, spec->assembly);
    if (assembly == NO_INDEX)
        return schedule_add_assembly(schedule, spec->assembly);
    if (!schedule->assemblies.items[assembly].copies.count)
        return assembly;
    struct task *task = schedule->product->task;
    error_set(task->error, ERROR_INVALID_VALUE,
              "Step %zu builds \"%s\", which an earlier step has already fitted. Put it before "
              "that step, or leave out its \"assembly\".",
              index + 1, spec->assembly);
    error_point_at(task->error, "/manual/steps/%zu/assembly", index);
    task_fail(task);
}

/* Whether it added any. */
static bool add_held_by(const struct schedule *schedule, index_list from, uint32_t holder,
                        index_list *bodies) {
    size_t count = bodies->count;
    EACH (body, from)
        if (schedule->holders[*body] == holder)
            LIST_ADD(schedule->product->task, *bodies, *body);
    return bodies->count > count;
}

/* False if it names nothing that the model or the steps have. */
static bool add_pattern(const struct schedule *schedule, uint32_t assembly, const char *pattern,
                        const struct match *match, index_list *bodies) {
    uint32_t built = schedule_find_assembly(schedule, pattern);
    if ((built != NO_INDEX && built != assembly &&
         add_held_by(schedule, schedule->assemblies.items[built].bodies, built, bodies)) ||
        add_held_by(schedule, match->bodies, NO_INDEX, bodies))
        return true;
    EACH (body, match->bodies)
        if (schedule->holders[*body] != 0 && schedule->holders[*body] != assembly)
            LIST_ADD(schedule->product->task, *bodies, *body);
    return match->is_in_model || built != NO_INDEX;
}

struct schedule given_schedule(const struct product *product, const struct given_steps *given,
                               struct warnings *warnings) {
    struct schedule schedule = schedule_create(product);
    struct name_list gone = {0};
    index_list bodies = {0};
    for (size_t i = 0; i < given->count; i++) {
        const struct step_spec *spec = &given->specs[i];
        uint32_t assembly = assembly_of_step(&schedule, spec, i);
        bool is_known = spec->add.count;
        bodies.count = 0;
        for (size_t k = 0; k < spec->add.count; k++)
            if (!add_pattern(&schedule, assembly, spec->add.patterns[k], &given->matches[i][k],
                             &bodies)) {
                name_list_add(product->task, &gone, spec->add.patterns[k]);
                is_known = false;
            }
        if (is_known && !bodies.count)
            warnings_add(warnings,
                         "Step %zu of manual.steps adds nothing: \"%.100s\" is hidden, or an "
                         "earlier step adds it.",
                         i + 1, spec->add.patterns[0]);
        schedule_add_step(&schedule, assembly, i, bodies);
    }
    if (gone.names.count)
        warnings_add(warnings, "Gone from the model, though manual.steps adds them: %s.",
                     name_list_text(product->task, &gone));
    return schedule;
}
