/* Anti-aliasing of the shading's edges, from the lines that the tracer found. */
#ifndef INKPOT_LINES_EDGE_ANTIALIAS_H
#define INKPOT_LINES_EDGE_ANTIALIAS_H

#include "renderer/lines/segments/segments.h"

/* Blends the pixels along the spans that have TRAIT_ALIASED. */
void edges_antialias(struct task *task, const span_list *spans, struct image *image);

#endif
