/* A finished builder to a model. */
#ifndef INKPOT_IMPORT_BUILDER_ASSEMBLE_H
#define INKPOT_IMPORT_BUILDER_ASSEMBLE_H

#include "renderer/import/builder/builder.h"

/* Keeps only the vertices, parts, materials and textures in use. Consumes the builder's data. */
struct model *assemble_model(struct model_builder *builder, const char *format);

#endif
