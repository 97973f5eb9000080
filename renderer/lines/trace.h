/* The `geometry` line method, from a mesh to strokes. */
#ifndef INKPOT_LINES_TRACE_H
#define INKPOT_LINES_TRACE_H

#include "renderer/lines/strokes.h"

struct tracing {
    struct strokes strokes;
    span_list spans; /* those with TRAIT_ALIASED are the edges to anti-alias */
};

struct tracing lines_trace(struct task *task, const struct trace_request *request);

/* Whether nothing lies between the eye and a point in screen space. */
bool point_is_visible(struct task *task, const struct visible_set *visible, struct vec3 point);

#endif
