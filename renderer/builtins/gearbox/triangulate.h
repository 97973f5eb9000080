/* Flat faces with holes, as well-shaped triangles. */
#ifndef INKPOT_BUILTINS_GEARBOX_TRIANGULATE_H
#define INKPOT_BUILTINS_GEARBOX_TRIANGULATE_H

#include <stddef.h>
#include <stdint.h>

/* The face lies to its left. */
struct border_edge {
    struct border_point {
        double x, y;
        uint32_t vertex;
    } from, to;
};

/*
 * Takes one counter-clockwise triangle off the face that `count` edges enclose, and returns how
 * many edges enclose the rest. The array needs room for twice the edges it began with. Borders
 * must not cross; if no triangle fits, the result is 0 and the triangle has no area.
 */
size_t triangulate_step(struct border_edge *edges, size_t count, uint32_t triangle[3]);

#endif
