/* A draft's materials to a model's: textures decoded, and colours and alpha made consistent. */
#ifndef INKPOT_IMPORT_APPEARANCE_H
#define INKPOT_IMPORT_APPEARANCE_H

#include "renderer/import/draft.h"

/* The model has its triangles already, and the draft only the materials that they use. */
bool appearance_settle(struct draft *draft, struct model *model);

#endif
