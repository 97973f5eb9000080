/* The circles of a CAD model that are circles in the picture too: edges, outlines and cuts. */
#ifndef INKPOT_LINES_CHAINS_KNOWN_CIRCLES_H
#define INKPOT_LINES_CHAINS_KNOWN_CIRCLES_H

#include "renderer/lines/segments/segments.h"

struct circle {
    struct vec2 centre;
    float radius;
    float deviation; /* how far its facets may lie from it */
    float bulge;     /* how far outside it they may lie, as on a saddle */
    uint32_t instance;
};

typedef LIST(struct circle) circle_list;

circle_list known_circles(struct task *task, const struct visible_set *visible);

#endif
