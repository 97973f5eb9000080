/*
 * The order that joints ask for. Inserts, captive nuts, magnets and bearings go into their host
 * first. A screw follows all that it clamps, and a loose nut and its washer follow their screw.
 */
#ifndef INKPOT_ASSEMBLY_ORDER_JOINTS_H
#define INKPOT_ASSEMBLY_ORDER_JOINTS_H

#include "renderer/assembly/order/bodies.h"

/* Sets `host`, `before` and `after` among the bodies that `used` marks. */
void joints_find(struct product *product, const bool *used);

/* A fastener that is not set into a host: it belongs wherever its joint is made. */
static inline bool body_is_loose_fastener(const struct body *body) {
    return body_is_fastener(body) && body->host == NO_INDEX;
}

#endif
