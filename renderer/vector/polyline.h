#ifndef INKPOT_VECTOR_POLYLINE_H
#define INKPOT_VECTOR_POLYLINE_H

#include "renderer/page/page.h"

/* Douglas and Peucker, 1973. Keeps both ends, which may be the same point. */
void polyline_simplify(struct task *task, point_list *line, float tolerance);

#endif
