/* A finished draft to a model. */
#ifndef INKPOT_IMPORT_ASSEMBLE_H
#define INKPOT_IMPORT_ASSEMBLE_H

#include "renderer/import/draft.h"

/* Keeps only the vertices, parts, materials and textures in use. The draft is spent. */
struct model *assemble_model(struct draft *draft, const char *format);

#endif
