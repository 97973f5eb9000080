/* Follows the crests of a curvature field, strongest first. All lengths are in cells. */
#ifndef INKPOT_LINES_FIND_RIDGES_H
#define INKPOT_LINES_FIND_RIDGES_H

#include "renderer/lines/find/apparent_curvature.h"

struct ridge_point {
    struct vec2 at;
    float rate;
};

struct ridge {
    uint32_t first, count; /* points, about a cell apart */
};

struct ridges {
    LIST(struct ridge_point) points;
    LIST(struct ridge) list;
};

/* A ridge reaches the rate `high` somewhere, and ends where it falls to `low` or loses its crest.
 */
struct ridges ridges_follow(struct task *task, const struct curvature_field *field, float low,
                            float high);

#endif
