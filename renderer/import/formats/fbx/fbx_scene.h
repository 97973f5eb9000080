/* FBX's tree of models: where each stands, and which are shown. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_SCENE_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_SCENE_H

#include "renderer/import/formats/fbx/fbx_objects.h"

bool fbx_add_scene(struct fbx *fbx);

#endif
