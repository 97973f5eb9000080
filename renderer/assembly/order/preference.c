#include "renderer/assembly/order/preference.h"

#include <assert.h>
#include <string.h>

#include "renderer/assembly/order/joints.h"

/* Of the units that may come next, the one with the highest score does. */
static const struct {
    double same_step, set_in, alike, fastener;
    double completes_joint; /* a screw through what is already there waits for it */
    double touches_last, same_node, same_heading;
    double distance; /* for each radius of the product from the last */
} SCORE = {100, 16, 12, 6, 3, 2, 1, 0.5, -0.5};

struct sorter {
    const struct product *product;
    unit_list units;
    uint32_t *unit_of;
    index_list *followers; /* by unit */
    uint32_t *awaited;     /* by unit: how many must still come before it */
    bool *placed;          /* by body */
};

static void keep_order(struct sorter *sorter, uint32_t first, uint32_t second) {
    if (first == 0 || first >= second || second == NO_INDEX)
        return;
    LIST_ADD(sorter->product->task, sorter->followers[first], second);
    sorter->awaited[second]++;
}

/* A washer waits with its screw for all that the screw clamps. */
static void keep_with_screw(struct sorter *sorter, uint32_t washer) {
    const struct body *bodies = sorter->product->bodies;
    EACH (screw, bodies[washer].after)
        EACH (clamped, bodies[*screw].before)
            if (bodies[*clamped].kind != ITEM_WASHER)
                keep_order(sorter, sorter->unit_of[*clamped], sorter->unit_of[washer]);
}

static void find_precedence(struct sorter *sorter) {
    const struct product *product = sorter->product;
    bool *later = task_zeroed(product->task, product->count, sizeof *later);
    index_list blockers = {0};
    for (uint32_t i = sorter->units.count, next_given = NO_INDEX; i-- > 1;) {
        const struct unit *unit = &sorter->units.items[i];
        blockers.count = 0;
        way_blockers(product, &(struct way_request){unit->bodies, later, .slack = unit->way.slack},
                     &unit->way, &blockers);
        EACH (blocker, blockers)
            keep_order(sorter, i, sorter->unit_of[*blocker]);
        EACH (body, unit->bodies)
            EACH (contact, product->bodies[*body].contacts)
                keep_order(sorter, i, sorter->unit_of[contact->other]);
        if (unit_kind(product, unit) == ITEM_WASHER)
            keep_with_screw(sorter, unit->lead);
        if (unit->step != NO_INDEX) {
            keep_order(sorter, i, next_given);
            next_given = i;
        }
        list_mark(unit->bodies, later, true);
    }
    pool_free(blockers.items);
    pool_free(later);
}

static bool completes_joint(const struct sorter *sorter, const struct body *body) {
    EACH (screw, body->after)
        EACH (clamped, sorter->product->bodies[*screw].before)
            if (sorter->placed[*clamped] && sorter->unit_of[*clamped] != 0)
                return true;
    return false;
}

static int count_clamped(const struct product *product, const struct body *screw) {
    int count = 0;
    EACH (body, screw->before)
        count += !body_is_loose_fastener(&product->bodies[*body]) &&
                 !list_has(screw->before, product->bodies[*body].host);
    return count;
}

/* `last` is the unit before it, and `work` the last that was no fastener. */
static double score_of(const struct sorter *sorter, const struct unit *unit,
                       const struct unit *last, const struct unit *work) {
    const struct product *product = sorter->product;
    const struct body *lead = &product->bodies[unit->lead], *near = &product->bodies[work->lead];
    double distance = point_distance(lead->centre, near->centre) / product->table->radius;
    bool is_single = unit->bodies.count == 1;
    double score = SCORE.same_step * (unit->step != NO_INDEX && unit->step == last->step) +
                   SCORE.alike * (unit->alike == last->alike) +
                   SCORE.same_heading *
                       (last->way.leg_count && unit->way.headings[0] == last->way.headings[0]) +
                   SCORE.distance * round(8 * distance) / 8;
    if (is_single && lead->host != NO_INDEX)
        return score + SCORE.set_in;
    /* A screw that joins nothing here is for whatever the product is mounted on. */
    if (lead->kind == ITEM_SCREW && unit->alike != last->alike && count_clamped(product, lead) < 2)
        return score -
               SCORE.fastener * (sorter->followers[unit - sorter->units.items].count ? 1 : 2);
    if (is_single && body_is_fastener(lead))
        return score + SCORE.fastener +
               SCORE.touches_last * (contact_between(product, unit->lead, last->lead) != NULL) +
               SCORE.same_node * (lead->kind != ITEM_SCREW);
    return score + SCORE.completes_joint * completes_joint(sorter, lead) +
           SCORE.touches_last * (contact_between(product, unit->lead, work->lead) != NULL) +
           SCORE.same_node * (lead->node == near->node);
}

/* Takes it out of `ready`. Of equals, the earliest. */
static uint32_t choose_next(const struct sorter *sorter, index_list *ready, const struct unit *last,
                            const struct unit *work) {
    assert(ready->items);
    uint32_t *best = ready->items;
    double highest = -INFINITY;
    EACH (each, *ready) {
        double score = score_of(sorter, &sorter->units.items[*each], last, work);
        if (score > highest || (score == highest && *each < *best)) {
            highest = score;
            best = each;
        }
    }
    task_spend(sorter->product->task, 20 * ready->count);
    uint32_t next = *best;
    *best = ready->items[--ready->count];
    return next;
}

void preference_sort(const struct product *product, unit_list units) {
    struct task *task = product->task;
    struct sorter sorter = {product,
                            units,
                            units_index(product, units),
                            task_zeroed(task, units.count, sizeof(index_list)),
                            task_zeroed(task, units.count, sizeof(uint32_t)),
                            task_zeroed(task, product->count, sizeof(bool))};
    find_precedence(&sorter);
    index_list ready = {0};
    for (uint32_t i = 1; i < units.count; i++)
        if (!sorter.awaited[i])
            LIST_ADD(task, ready, i);
    struct unit *sorted = task_copy(task, units.items, units.count, sizeof *sorted);
    const struct unit *work = sorted;
    for (uint32_t place = 1; place < units.count; place++) {
        list_mark(sorted[place - 1].bodies, sorter.placed, true);
        uint32_t next = choose_next(&sorter, &ready, &sorted[place - 1], work);
        sorted[place] = units.items[next];
        work = body_is_fastener(&product->bodies[sorted[place].lead]) ? work : &sorted[place];
        EACH (follower, sorter.followers[next])
            if (--sorter.awaited[*follower] == 0)
                LIST_ADD(task, ready, *follower);
        pool_free(sorter.followers[next].items);
    }
    memcpy(units.items, sorted, units.count * sizeof *sorted);
    void *arrays[] = {sorted,           ready.items,    sorter.unit_of,
                      sorter.followers, sorter.awaited, sorter.placed};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        pool_free(arrays[i]);
}
