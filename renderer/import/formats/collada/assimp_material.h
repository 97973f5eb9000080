/* The materials of a scene that assimp has read. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_MATERIAL_H
#define INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_MATERIAL_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/formats/collada/assimp_library.h"
#include "renderer/import/input/references.h"

/* Adds the scene's materials in order, and gives each one's index in the builder. */
bool assimp_add_materials(struct model_builder *builder, const struct aiScene *scene,
                          bool states_sides, uint32_t *indices);
/* Applies the material's texture transform. */
void assimp_map_uvs(const struct aiMaterial *material, struct builder_vertex *vertices,
                    size_t count);
/* Which set of texture coordinates the material's texture takes. */
unsigned assimp_uv_set(const struct aiMaterial *material);

void assimp_list_textures(const struct aiScene *scene, struct references *references);

#endif
