/* Adds a meshed STEP tree to a builder, as parts and sub-assemblies. */
#ifndef INKPOT_IMPORT_STEP_PLACING_H
#define INKPOT_IMPORT_STEP_PLACING_H

#include "renderer/import/step/meshing.h"

void step_place_tree(struct task *task, const struct step_tree *tree,
                     const struct step_meshes *meshes, struct model_builder *builder);

#endif
