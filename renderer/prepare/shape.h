/* Prepares one shape. */
#ifndef INKPOT_PREPARE_SHAPE_H
#define INKPOT_PREPARE_SHAPE_H

#include "renderer/prepare/repair/builder.h"

/*
 * From a builder that has its triangles. The draft's one instance takes after `like`. It has no
 * faces, and no arrays, if every triangle was degenerate.
 */
struct mesh shape_prepare(struct mesh_builder *builder, const struct instance *like);

#endif
