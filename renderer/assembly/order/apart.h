/* Bodies that are no part of the product: spares, jigs, other products, and alternatives. */
#ifndef INKPOT_ASSEMBLY_ORDER_APART_H
#define INKPOT_ASSEMBLY_ORDER_APART_H

#include "renderer/assembly/order/bodies.h"

/* By body. Those that `wanted` marks are always used. */
struct usage {
    bool *used;
    uint32_t *rivals; /* of an alternative, the body in its place; else NO_INDEX */
    uint32_t *groups; /* equal unless they are separate things, such as a left and a right */
};

struct usage apart_find(const struct product *product, const bool *wanted);

#endif
