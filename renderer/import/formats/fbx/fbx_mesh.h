/* One copy of an FBX mesh: blended, skinned and placed. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_MESH_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_MESH_H

#include "renderer/import/formats/fbx/fbx_objects.h"

/* `offset` moves the geometry within its model. Every model must have been placed. */
bool fbx_add_mesh(struct fbx *fbx, const struct fbx_object *model,
                  const struct fbx_object *geometry, const struct affine *offset);

bool fbx_is_single_sided(const struct fbx_object *model);

#endif
