/* How far bodies must go to be clear of others. */
#ifndef INKPOT_ASSEMBLY_STEPS_CLEARANCE_H
#define INKPOT_ASSEMBLY_STEPS_CLEARANCE_H

#include "renderer/assembly/order/bodies.h"

/* The prism that some bodies run along, with a margin. */
struct track {
    struct basis basis;   /* they go along w */
    struct bounds extent; /* of their (u, v, w) */
    struct bounds bounds; /* of the same, in scene coordinates */
};

/* `offsets` is by body, or NULL; they are also moved by `start`. */
struct track track_of(const struct product *product, index_list bodies, const struct point *offsets,
                      struct point start, struct point direction);

/* The distance after which they are past all of a moved body that is in the track. It may be
 * negative. */
double track_clearance(const struct product *product, const struct track *track, uint32_t body,
                       struct point offset);

#endif
