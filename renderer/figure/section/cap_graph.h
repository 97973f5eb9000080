/* Finds which caps touch or overlap, and numbers them so that such neighbours differ. */
#ifndef INKPOT_FIGURE_SECTION_CAP_GRAPH_H
#define INKPOT_FIGURE_SECTION_CAP_GRAPH_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"

struct cap_triangle {
    struct point corners[3]; /* in scene coordinates */
    uint32_t body;
};

struct cap_link {
    uint32_t a, b;
};

typedef LIST(struct cap_link) cap_links;

/* Adds the pairs of bodies that are neighbours on one plane. A body's triangles are consecutive. */
void caps_link(struct task *task, const struct cap_triangle *triangles, size_t count,
               struct point normal, cap_links *links);

/*
 * A greedy colouring, from the node with the largest area down. With `rising`, a node's number is
 * above its larger neighbours', where the few levels allow; else it is the lowest that is free.
 */
uint32_t *caps_colour(struct task *task, const cap_links *links, const double *areas,
                      uint32_t count, bool rising);

#endif
