/* The way strokes run: along the borders between tones, and so round the form. */
#ifndef INKPOT_PAINT_FLOW_H
#define INKPOT_PAINT_FLOW_H

#include "renderer/base/math/vec.h"
#include "renderer/paint/painting.h"

struct flow {
    int step, columns, rows;
    struct vec2 *doubled; /* each direction at twice its angle, so that opposite ones agree */
};

struct flow flow_create(struct task *task, const struct painting *painting);
/* A unit vector; which way along it points is arbitrary. */
struct vec2 flow_at(const struct flow *flow, struct vec2 point);

#endif
