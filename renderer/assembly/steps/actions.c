#include "renderer/assembly/steps/actions.h"

enum { MOST_ITEMS = 3 };
/* Pieces that come from directions further apart than this cannot be seen together. */
static const double OPPOSED_COSINE = -0.3;
/* Different parts go in together only if their sizes are within this ratio. */
static const double SIMILAR_SIZE = 1.5, SIMILAR_DIAMETER = 2;

struct action {
    const struct product *product;
    const struct unit *first;
    size_t count;
    uint32_t items[MOST_ITEMS];
    int item_count;
    index_list headings;
};

static bool touch(const struct product *product, const struct unit *a, const struct unit *b) {
    EACH (body, a->bodies)
        EACH (other, b->bodies)
            if (contact_between(product, *body, *other))
                return true;
    return false;
}

static bool is_in_view(const struct action *action, const struct unit *unit) {
    struct point direction = heading_direction(action->product, unit->way.headings[0]);
    EACH (heading, action->headings)
        if (point_dot(direction, heading_direction(action->product, *heading)) < OPPOSED_COSINE)
            return false;
    return true;
}

/* Rings of about one size that go on along their axis. */
static bool are_stacked(const struct product *product, const struct unit *a, const struct unit *b) {
    const struct body *first = &product->bodies[a->lead], *second = &product->bodies[b->lead];
    return a->bodies.count + b->bodies.count == 2 && body_is_ring(first) && body_is_ring(second) &&
           hardware_is_along(first->hardware, heading_direction(product, a->way.headings[0])) &&
           fmax(first->hardware->diameter, second->hardware->diameter) <
               SIMILAR_DIAMETER * fmin(first->hardware->diameter, second->hardware->diameter);
}

/* A washer with its screw or nut, a stack on one axle, or a pair such as a left and a right. */
static bool go_together(const struct product *product, const struct unit *earlier,
                        const struct unit *unit) {
    enum item_kind first = unit_kind(product, earlier), second = unit_kind(product, unit);
    const struct body *a = &product->bodies[earlier->lead], *b = &product->bodies[unit->lead];
    if (earlier->way.headings[0] != unit->way.headings[0] || !earlier->way.leg_count ||
        earlier->bodies.count != unit->bodies.count)
        return false;
    if (touch(product, earlier, unit))
        return are_stacked(product, earlier, unit) || (first == ITEM_WASHER && body_is_fastener(b));
    return first == second && first == ITEM_PART && unit->bodies.count == 1 && a->node == b->node &&
           fmax(a->size, b->size) < SIMILAR_SIZE * fmin(a->size, b->size);
}

static bool may_join(const struct action *action, const struct unit *unit, bool is_new_item) {
    const struct product *product = action->product;
    const struct unit *first = action->first;
    /* The links of a chain go in together, whichever way each faces. */
    if (action->item_count == 1 && !is_new_item && touch(product, unit - 1, unit))
        return true;
    if (!is_in_view(action, unit) || (is_new_item && action->item_count == MOST_ITEMS))
        return false;
    /* Laying down the base is no step of its own. */
    if (action->count == 1 && !first->way.leg_count)
        return !product->lays_base_alone && (unit->bodies.count == 1 || first->bodies.count == 1);
    const struct unit *last = &first[action->count - 1];
    if (unit->way.leg_count != last->way.leg_count ||
        (unit->way.slack > 0) != (last->way.slack > 0))
        return false;
    bool joins = !is_new_item;
    for (const struct unit *earlier = first; earlier <= last; earlier++) {
        joins = joins || go_together(product, earlier, unit);
        /* What is fitted on to a new part from another side is a second action. */
        if (earlier->way.leg_count && earlier->way.headings[0] != unit->way.headings[0] &&
            touch(product, earlier, unit))
            return false;
        if (is_new_item && earlier->way.leg_count && unit_kind(product, earlier) == ITEM_PART &&
            touch(product, earlier, unit) && !are_stacked(product, earlier, unit))
            return false;
    }
    task_spend(product->task, 2 * action->count);
    return joins;
}

size_t action_length(const struct product *product, const struct unit *units, size_t count) {
    struct action action = {product, .first = units};
    for (; action.count < count; action.count++) {
        const struct unit *unit = &units[action.count];
        bool is_new_item = !list_has((index_list){action.items, action.item_count, 0}, unit->alike);
        if (action.count && !may_join(&action, unit, is_new_item))
            break;
        if (is_new_item)
            action.items[action.item_count++] = unit->alike;
        if (unit->way.leg_count && !list_has(action.headings, unit->way.headings[0]))
            LIST_ADD(product->task, action.headings, unit->way.headings[0]);
    }
    pool_free(action.headings.items);
    return action.count;
}
