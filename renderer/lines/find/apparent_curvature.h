/*
 * How fast the normal turns across the picture: the view-dependent curvature of Judd, Durand and
 * Adelson ("Apparent ridges for line drawing", 2007), taken on a grid and not on the mesh, so that
 * its scale is the picture's and the triangles leave no trace.
 */
#ifndef INKPOT_LINES_FIND_APPARENT_CURVATURE_H
#define INKPOT_LINES_FIND_APPARENT_CURVATURE_H

#include "renderer/view/visible/face_buffer.h"

/* With J the 3 × 2 derivative of the blurred normals, the largest eigenvalue of JᵀJ and its axis.
 */
struct curvature_field {
    int width, height;
    float *rates;      /* its square root: radians from cell to cell */
    float *doubled[2]; /* the axis at twice its angle, so that opposite directions add up */
};

/* `sigma` is the blur in cells. It blurs the buffer's normals in place. */
struct curvature_field curvature_field_create(struct task *task, struct face_buffer *buffer,
                                              float sigma);
void curvature_field_finish(struct curvature_field *field);

/* These interpolate; the point must lie at least a cell inside the field. */
float curvature_rate_at(const struct curvature_field *field, struct vec2 at);
/* A unit vector, either way, along which the normal turns fastest. */
struct vec2 curvature_axis_at(const struct curvature_field *field, struct vec2 at);

#endif
