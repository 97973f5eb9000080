/*
 * Which bodies are in each other's way: the directional blocking graphs of Wilson and Latombe,
 * "Geometric reasoning about mechanical assembly" (1994), found an edge at a time as they are
 * needed. A move is free if no overlap grows past its seated depth, or along a screw, past a
 * thread's.
 */
#ifndef INKPOT_ASSEMBLY_ORDER_BLOCKING_H
#define INKPOT_ASSEMBLY_ORDER_BLOCKING_H

#include "renderer/assembly/order/bodies.h"

/* Each level of slack allows twice the overlap of the last, and the highest allows any. */
enum { MOST_SLACK = 7 };

struct blocking *blocking_create(const struct product *product);

/* Numbers unit directions, and gives nearly equal ones one number. `heading ^ 1` is the opposite.
 */
uint32_t heading_of(const struct product *product, struct point direction);
struct point heading_direction(const struct product *product, uint32_t heading);

/* Bodies that go from their seats plus `start`, and never stop. */
struct passage {
    index_list moving;
    const bool *present; /* by body: what may be in the way. It does not mark `moving` */
    uint32_t heading;
    int slack;
    struct point start;
};

/* One body that is in the way, or NO_INDEX. */
uint32_t blocking_first(const struct product *product, const struct passage *passage);
/* Adds them all, some more than once. After a few dozen, it adds all whose boxes are in the way. */
void blocking_all(const struct product *product, const struct passage *passage,
                  index_list *blockers);
bool blocking_is_by(const struct product *product, const struct passage *passage, uint32_t fixed);

/* How far they go before they are stopped. */
double blocking_distance(const struct product *product, const struct passage *passage);

/* Whether less than this share of the rays that a search may cast are spent. Unlike a clock, they
 * run out repeatably. */
bool blocking_has_spent_under(const struct product *product, double share);

#endif
