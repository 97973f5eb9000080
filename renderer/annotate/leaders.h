/* Joins callouts to slots by leaders that are short, keep off other parts and do not cross. */
#ifndef INKPOT_ANNOTATE_LEADERS_H
#define INKPOT_ANNOTATE_LEADERS_H

#include "renderer/annotate/part_map.h"

struct leader {
    struct anchor anchors[4]; /* where it may end */
    struct vec2 anchor, slot; /* the result */
};

struct leader_request {
    const struct part_map *map;
    const uint32_t *things; /* by part: equal for parts that a leader need not tell apart */
    const struct vec2 *slots;
    size_t slot_count;
    float slot_radius; /* of what may stand in a slot */
};

/* There are no more leaders than slots. */
void leaders_route(struct task *task, const struct leader_request *request, struct leader *leaders,
                   size_t count);

#endif
