/* A builder's materials to a model's: textures decoded, and colours and alpha made consistent. */
#ifndef INKPOT_IMPORT_BUILDER_APPEARANCE_H
#define INKPOT_IMPORT_BUILDER_APPEARANCE_H

#include "renderer/import/builder/builder.h"

/* The model has its triangles already, and the builder only the materials that they use. */
bool appearance_resolve(struct model_builder *builder, struct model *model);

#endif
