/* Closed plane curves, with exact normals, from which machine parts are extruded and turned. */
#ifndef INKPOT_BUILTINS_GEARBOX_OUTLINE_H
#define INKPOT_BUILTINS_GEARBOX_OUTLINE_H

#include <stdbool.h>
#include <stddef.h>

#include "renderer/base/math/point.h"

/* The normals point to the right of the way the curve runs, and differ only at a sharp corner. */
struct outline_point {
    struct point at, before, after;
};

/* A run of a sketch's points, counter-clockwise. */
struct outline {
    size_t first, count;
};

struct sketch {
    double tolerance;    /* how far a chord may stray from its arc */
    double largest_step; /* the most an arc turns in one chord, in radians */
    double finest;       /* a tolerance past which largest_step is not followed */
    struct outline_point *points;
    size_t count, capacity;
    bool failed; /* memory ran short; outlines are empty from then on */
};

/*
 * One of the circles that a path of arcs and tangents wraps, like a belt. The path runs outside a
 * positive radius and inside a negative one. Zero makes a sharp corner.
 */
struct pulley {
    double x, y, radius;
};

void sketch_finish(struct sketch *sketch);
/* The radius of a bore that just clears a shaft, though both are made of chords. */
double sketch_clearance(const struct sketch *sketch, double shaft_radius);

/* Adds a point. sketch_close fills in a zero normal, for a straight line on that side. */
void sketch_add(struct sketch *sketch, struct point at, struct point before, struct point after);
/* From one direction of the normal to another, in radians. */
void sketch_arc(struct sketch *sketch, struct pulley circle, double from, double to);
struct outline sketch_close(struct sketch *sketch, size_t first);

struct outline outline_circle(struct sketch *sketch, double x, double y, double radius);
struct outline outline_belt(struct sketch *sketch, const struct pulley *pulleys, size_t count);
struct outline outline_box(struct sketch *sketch, double x0, double y0, double x1, double y1,
                           double corner_radius);
/* A circle whose top has a keyway of that width, reaching in or out to y = `level`. */
struct outline outline_keyed(struct sketch *sketch, double radius, double width, double level);
/* An involute spur gear with the middle of one tooth at the angle `phase`. */
struct outline outline_gear(struct sketch *sketch, double module, int teeth, double phase);

#endif
