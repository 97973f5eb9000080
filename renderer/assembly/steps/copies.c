#include "renderer/assembly/steps/copies.h"

#include "renderer/base/sets.h"

static const double SAME_DISTANCE = 0.02; /* of the smaller body's size */
enum { ANCHORS = 8 };

/* The mean distance to the others, which tells apart all but symmetric places. */
static double *find_spreads(const struct product *product, index_list bodies) {
    double *spreads = task_zeroed(product->task, bodies.count, sizeof *spreads);
    for (size_t i = 0; i < bodies.count; i++, task_spend(product->task, 4 * bodies.count))
        EACH (other, bodies)
            spreads[i] += point_distance(product->bodies[bodies.items[i]].centre,
                                         product->bodies[*other].centre) /
                          bodies.count;
    return spreads;
}

/* Whether two bodies are equally far from those that were last matched. */
static bool lie_alike(const struct product *product, index_list first, index_list other,
                      size_t place, size_t candidate) {
    const struct body *bodies = product->bodies, *a = &bodies[first.items[place]],
                      *b = &bodies[other.items[candidate]];
    for (size_t i = place < ANCHORS ? 0 : place - ANCHORS; i < place; i++)
        if (fabs(point_distance(a->centre, bodies[first.items[i]].centre) -
                 point_distance(b->centre, bodies[other.items[i]].centre)) >
            SAME_DISTANCE * fmax(a->size, bodies[first.items[i]].size))
            return false;
    return true;
}

index_list copies_align(const struct product *product, index_list first, index_list other) {
    if (first.count != other.count)
        return (index_list){0};
    other = list_copy(product->task, other);
    double *spreads[] = {find_spreads(product, first), find_spreads(product, other)}, size = 0;
    EACH (body, first)
        size = fmax(size, product->bodies[*body].size);
    for (size_t place = 0; place < other.count; place++) {
        size_t match = place;
        while (match < other.count &&
               !(product->bodies[first.items[place]].alike ==
                     product->bodies[other.items[match]].alike &&
                 fabs(spreads[0][place] - spreads[1][match]) < SAME_DISTANCE * size &&
                 lie_alike(product, first, other, place, match)))
            match++;
        if (match == other.count) {
            other.count = 0;
            break;
        }
        uint32_t body = other.items[match];
        other.items[match] = other.items[place];
        other.items[place] = body;
        spreads[1][match] = spreads[1][place];
    }
    pool_free(spreads[0]);
    pool_free(spreads[1]);
    return other;
}

static uint32_t depth_of(const struct part_table *table, uint32_t node) {
    uint32_t depth = 0;
    for (; node != NO_INDEX; node = table->assemblies[node].parent)
        depth++;
    return depth;
}

/* Contacts count within a sub-assembly of at least this depth, and along joints. */
static copy_list connect(const struct product *product, index_list bodies, const bool *member,
                         uint32_t depth) {
    uint32_t *sets = sets_create(product->task, product->count),
             *numbers = task_unset_indices(product->task, product->count);
    EACH (body, bodies) {
        const struct body *own = &product->bodies[*body];
        EACH (contact, own->contacts)
            if (member[contact->other] &&
                (list_has(own->before, contact->other) ||
                 depth_of(product->table, nodes_meet(product->table, own->node,
                                                     product->bodies[contact->other].node)) >=
                     depth))
                sets_join(sets, *body, contact->other);
    }
    copy_list copies = {0};
    EACH (body, bodies) {
        uint32_t *number = &numbers[sets_find(sets, *body)];
        if (*number == NO_INDEX) {
            *number = copies.count;
            LIST_ADD(product->task, copies, (index_list){0});
        }
        LIST_ADD(product->task, copies.items[*number], *body);
    }
    task_spend(product->task, product->count);
    pool_free(sets);
    pool_free(numbers);
    return copies;
}

static bool align_all(const struct product *product, copy_list copies) {
    for (size_t i = 1; i < copies.count; i++)
        if (!(copies.items[i] = copies_align(product, copies.items[0], copies.items[i])).count)
            return false;
    return true;
}

copy_list copies_split(const struct product *product, index_list bodies) {
    enum { MOST_DEPTH = 32 };
    bool *member = task_zeroed(product->task, product->count, sizeof *member);
    bodies = list_copy(product->task, bodies);
    list_sort(bodies);
    list_mark(bodies, member, true);
    uint32_t deepest = 0;
    EACH (body, bodies)
        deepest =
            fmin(MOST_DEPTH, fmax(deepest, depth_of(product->table, product->bodies[*body].node)));
    copy_list copies = {0};
    for (uint32_t depth = 0; depth <= deepest && !copies.count; depth++) {
        copies = connect(product, bodies, member, depth);
        if (copies.count < 2 || (depth && copies.items->count < 2) || !align_all(product, copies))
            copies.count = 0;
    }
    if (!copies.count)
        LIST_ADD(product->task, copies, bodies);
    pool_free(member);
    return copies;
}
