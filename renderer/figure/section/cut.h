/* Cuts a corner out of one body, and caps it. */
#ifndef INKPOT_FIGURE_SECTION_CUT_H
#define INKPOT_FIGURE_SECTION_CUT_H

#include "renderer/figure/section/body.h"
#include "renderer/figure/section/shape_editor.h"

/* In mesh space: normal · p + offset is the distance from it. */
struct cut_plane {
    struct point normal;
    double offset;
};

static inline double plane_distance(const struct cut_plane *plane, struct point point) {
    return point_dot(plane->normal, point) + plane->offset;
}

struct cutter {
    struct shape_editor *editor; /* takes the vertices of split edges */
    const struct cut_plane *planes;
    int plane_count;
    double thickness; /* a point this near a plane lies on it */
};

/*
 * Takes out what is on the positive side of every plane. A closed body gains caps, which face
 * outwards and have no `vertices`. True if the body lost some of its surface and kept some.
 */
bool cut_body(const struct cutter *cutter, point_list *points, struct body *body);

#endif
