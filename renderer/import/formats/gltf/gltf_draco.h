/* KHR_draco_mesh_compression. The stream's counts are used, since accessors often misstate them. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_DRACO_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_DRACO_H

#include "renderer/import/formats/gltf/gltf_document.h"

/* Loads the indices, and those of the attributes named that are in the primitive's stream. */
bool gltf_load_draco(struct gltf *gltf, const json_t *primitive,
                     const char *const names[GLTF_ATTRIBUTE_COUNT], struct gltf_primitive *loaded);

#endif
