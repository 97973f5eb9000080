#include "renderer/assembly/items/screw_solids.h"

#include "renderer/assembly/items/hardware/hardware.h"
#include "renderer/assembly/items/hardware/words.h"
#include "renderer/assembly/items/neighbours.h"
#include "renderer/base/sets.h"

/* No part is measured together with more than this many, however many lie on its axis. */
enum { MOST_TRIES = 6 };

struct joiner {
    const struct tree *tree;
    node_list turned; /* the turned parts of one parent */
    struct profile *profiles;
    uint32_t *leaders;
    uint8_t *tries; /* by part */
};

/* Whether they lie on one axis, and touch or overlap along it. */
static bool are_in_line(const struct hardware *a, const struct hardware *b) {
    double tolerance = 0.1 * fmin(a->diameter, b->diameter),
           cosine = point_dot(a->direction, b->direction);
    struct point offset = point_sub(b->head, a->head);
    double start = point_dot(offset, a->direction), end = start + cosine * b->length;
    return fabs(cosine) > 0.999 && point_length(point_cross(offset, a->direction)) <= tolerance &&
           fmin(start, end) <= a->length + tolerance && fmax(start, end) >= -tolerance;
}

/* What is added to a screw lies within its shank or is a thread on it, as no nut or sleeve is. */
static bool may_add(const struct profile *screw, const struct profile *other, double mm) {
    double shank = screw->hardware.diameter, added = other->hardware.diameter;
    bool is_thread = added <= 1.4 * shank &&
                     (other->is_grooved || (metric_thread(added * mm) > 0 && added < 1.3 * shank));
    return !other->hardware.head_length && other->hardware.length < screw->hardware.length &&
           (added <= 1.05 * shank || is_thread);
}

static bool may_join(const struct profile *a, const struct profile *b, double mm) {
    if (profile_is_of_screw(a) || profile_is_of_screw(b))
        return profile_is_of_screw(a) ? may_add(a, b, mm) : may_add(b, a, mm);
    double ratio = a->hardware.diameter / b->hardware.diameter;
    return a->hardware.bore == 0 && b->hardware.bore == 0 && fmax(ratio, 1 / ratio) > 1.2;
}

static void try_pair(void *context, uint32_t first, uint32_t second) {
    const struct joiner *joiner = context;
    const struct tree *tree = joiner->tree;
    const struct profile *a = &joiner->profiles[first], *b = &joiner->profiles[second];
    const struct node *one = &tree->nodes[joiner->turned.items[first]],
                      *other = &tree->nodes[joiner->turned.items[second]];
    if (!are_in_line(&a->hardware, &b->hardware) || !may_join(a, b, tree->mm) ||
        one->signature == other->signature)
        return;
    uint32_t parts[] = {one->set.parts[0], other->set.parts[0]};
    if (joiner->tries[parts[0]] == MOST_TRIES || joiner->tries[parts[1]] == MOST_TRIES)
        return;
    joiner->tries[parts[0]]++;
    joiner->tries[parts[1]]++;
    struct form both = form_of(tree->forms, (struct part_set){tree->table, parts, 2});
    if (profile_is_of_screw(&both.profile))
        sets_join(joiner->leaders, parts[0], parts[1]);
}

static void join_siblings(struct joiner *joiner) {
    const struct tree *tree = joiner->tree;
    size_t count = 0;
    double least = INFINITY;
    joiner->profiles = task_alloc(tree->task, joiner->turned.count, sizeof *joiner->profiles);
    for (size_t i = 0; i < joiner->turned.count; i++) {
        joiner->profiles[count] = tree_form(tree, joiner->turned.items[i]).profile;
        if (!joiner->profiles[count].is_turned)
            continue;
        least = fmin(least, joiner->profiles[count].hardware.diameter);
        joiner->turned.items[count++] = joiner->turned.items[i];
    }
    joiner->turned.count = count;
    visit_neighbours(tree, &joiner->turned, 0.1 * least, try_pair, joiner);
    pool_free(joiner->profiles);
}

uint32_t *screw_solids_join(const struct tree *tree, const bool *apart) {
    const struct part_table *table = tree->table;
    node_list *siblings = task_zeroed(tree->task, table->assembly_count + 1, sizeof *siblings);
    for (uint32_t part = 0; part < table->count; part++) {
        uint32_t node = table->assembly_count + part, parent = table->parts[part].parent;
        if (!apart[part] && tree->nodes[node].set.count &&
            (!tree_has_own_name(tree, node) || name_is_of_screw_solid(tree->nodes[node].name)))
            LIST_ADD(tree->task, siblings[parent == NO_INDEX ? table->assembly_count : parent],
                     node);
    }
    struct joiner joiner = {tree, .leaders = sets_create(tree->task, table->count),
                            .tries = task_zeroed(tree->task, table->count, 1)};
    for (uint32_t i = 0; i <= table->assembly_count; i++) {
        joiner.turned = siblings[i];
        if (siblings[i].count > 1)
            join_siblings(&joiner);
        pool_free(siblings[i].items);
    }
    pool_free(siblings);
    for (uint32_t part = 0; part < table->count; part++)
        joiner.leaders[part] = sets_find(joiner.leaders, part);
    return joiner.leaders;
}
