/* glTF materials, reduced to what an illustration shows: a colour, a texture and their alpha. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_MATERIAL_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_MATERIAL_H

#include "renderer/import/formats/gltf/gltf_document.h"

/* `index` may be NULL, for the default material. */
bool gltf_load_material(struct gltf *gltf, const json_t *index, struct gltf_material *material);
double gltf_linear_to_srgb(double value);

#endif
