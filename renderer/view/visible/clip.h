/* Cuts lines and triangles to the near plane and to a band round the picture. */
#ifndef INKPOT_VIEW_VISIBLE_CLIP_H
#define INKPOT_VIEW_VISIBLE_CLIP_H

#include "renderer/view/camera.h"

enum { MOST_CLIPPED_CORNERS = 8 };

/* The share of a line that is left, from span[0] to span[1]. False if none is. */
bool clip_line(const struct camera *camera, struct line3 line, float band, float span[2]);

/* The convex polygon that is left of a triangle, in screen space; returns its corner count. */
int clip_triangle(const struct camera *camera, const struct vec3 corners[3], float band,
                  struct vec3 polygon[MOST_CLIPPED_CORNERS]);

#endif
