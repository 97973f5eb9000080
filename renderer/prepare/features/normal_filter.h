/* Takes the noise out of a scan's normals. Private to prepare/. */
#ifndef INKPOT_PREPARE_FEATURES_NORMAL_FILTER_H
#define INKPOT_PREPARE_FEATURES_NORMAL_FILTER_H

#include "renderer/prepare/features/wedges.h"

/* Lightly, in place: for outlines and exact shadings. */
void denoise_normals(struct mesh_builder *builder, struct wedges *wedges);
/* Broadly, into a new array: for drawn styles. */
struct vec3 *filter_normals(struct mesh_builder *builder, const struct wedges *wedges);

#endif
