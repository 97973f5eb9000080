/* glTF's tree of nodes, with their instances and skins. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_SCENE_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_SCENE_H

#include "renderer/import/formats/gltf/gltf_document.h"

bool gltf_add_scene(struct gltf *gltf);

#endif
