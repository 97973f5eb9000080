#include "renderer/assembly/order/joints.h"

/* A host lies round at least this share of what is set into it. */
static const double LEAST_SHEATHED = 0.25;

static void put_in_order(struct product *product, uint32_t first, uint32_t second) {
    if (list_has(product->bodies[second].before, first))
        return;
    LIST_ADD(product->task, product->bodies[first].after, second);
    LIST_ADD(product->task, product->bodies[second].before, first);
}

static bool may_be_set_in(const struct body *body) {
    return body->kind == ITEM_INSERT || body->kind == ITEM_NUT || body->kind == ITEM_MAGNET ||
           body->kind == ITEM_BEARING;
}

static uint32_t find_host(const struct product *product, const struct body *body,
                          const bool *used) {
    uint32_t host = NO_INDEX;
    double most = LEAST_SHEATHED;
    EACH (contact, body->contacts) {
        const struct interface *interface = contact->interface;
        /* A bearing's fit on its shaft does not count. */
        double share =
            fmax(contact->sheathed,
                 body->kind == ITEM_BEARING ? 0 : interface->is_fit * interface->area / body->area);
        if (used[contact->other] && product->bodies[contact->other].kind == ITEM_PART &&
            clearly_exceeds(share, most)) {
            host = contact->other;
            most = share;
        }
    }
    return host;
}

/* The first nut along a screw, or NULL. */
static const struct contact *first_nut(const struct product *product, const struct body *screw,
                                       const bool *used) {
    const struct contact *nut = NULL;
    EACH (contact, screw->contacts)
        if (used[contact->other] && contact->passes_through &&
            product->bodies[contact->other].kind == ITEM_NUT &&
            (!nut || contact->along < nut->along))
            nut = contact;
    return nut;
}

/* Where along a screw the last thing begins that it clamps, other than a washer or a nut. */
static double last_clamped(const struct product *product, const struct body *screw,
                           const bool *used, double end) {
    double last = -INFINITY;
    EACH (contact, screw->contacts)
        if (used[contact->other] && contact->passes_through && contact->along <= end &&
            !body_is_fastener(&product->bodies[contact->other]))
            last = fmax(last, contact->along);
    return last;
}

/* As into a binding post. */
static bool is_threaded_into(const struct body *screw, const struct body *other) {
    return screw->hardware && hardware_is_along(other->hardware, screw->hardware->direction) &&
           clearly_exceeds(other->hardware->diameter, screw->hardware->diameter);
}

static void order_joint(struct product *product, uint32_t index, const bool *used) {
    const struct body *screw = &product->bodies[index];
    const struct contact *nut = first_nut(product, screw, used);
    bool nut_is_loose = nut && product->bodies[nut->other].host == NO_INDEX;
    double last = last_clamped(product, screw, used, nut_is_loose ? nut->along : INFINITY);
    EACH (contact, screw->contacts) {
        const struct body *other = &product->bodies[contact->other];
        /* A set screw has no head, and clamps with its tip. */
        bool clamps =
            contact->passes_through || !screw->hardware || screw->hardware->head_length == 0;
        if (!used[contact->other] || !clamps ||
            (other->kind == ITEM_SCREW && !is_threaded_into(screw, other)))
            continue;
        bool is_beyond = nut_is_loose && contact->along > last;
        if (is_beyond || (other->kind == ITEM_NUT && other->host == NO_INDEX)) {
            put_in_order(product, index, contact->other);
            continue;
        }
        put_in_order(product, contact->other, index);
    }
}

void joints_find(struct product *product, const bool *used) {
    for (uint32_t i = 0; i < product->count; i++) {
        struct body *body = &product->bodies[i];
        if (used[i] && may_be_set_in(body) &&
            (body->host = find_host(product, body, used)) != NO_INDEX)
            put_in_order(product, body->host, i);
    }
    for (uint32_t i = 0; i < product->count; i++)
        if (used[i] && product->bodies[i].kind == ITEM_SCREW)
            order_joint(product, i, used);
}
