/* Where to cut one direction of a patch, so that triangles are dense only where it bends. */
#ifndef INKPOT_GEOMETRY_DIVISION_H
#define INKPOT_GEOMETRY_DIVISION_H

#include "renderer/geometry/bezier.h"

enum { DIVISION_SPANS = 16 };

struct division {
    float
        need[DIVISION_SPANS]; /* segments wanted in each equal span of the parameter; fractional */
};

struct division division_uniform(int segments);
/* For u and for v. `tolerance` is a share of the model's size, which the patch has as its unit. */
void division_adaptive(const struct bicubic *patch, double tolerance, struct division out[2]);

/* Makes `into` at least as fine as `other`, read backwards if `reversed`. */
void division_merge(struct division *into, const struct division *other, bool reversed);
uint32_t division_segments(const struct division *division);
/* The parameter of cut `index`, from 0 for the first to 1 for number `segments`. */
double division_cut(const struct division *division, uint32_t index, uint32_t segments);

#endif
