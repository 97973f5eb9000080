/* Ways to start a builder from its `source`, a finished shape, in place of builder_take. */
#ifndef INKPOT_PREPARE_DETAIL_DERIVE_H
#define INKPOT_PREPARE_DETAIL_DERIVE_H

#include "renderer/prepare/repair/builder.h"

/* About this share of its faces, or as many more as keep it within `error`. */
void simplify_faces(struct mesh_builder *builder, double share, float error);
/* Smoothed by as many rounds as the item asks. */
void subdivide_faces(struct mesh_builder *builder);

/* Copies the groups and the vertices, and makes room for as many faces. */
void start_from_source(struct mesh_builder *builder);

#endif
