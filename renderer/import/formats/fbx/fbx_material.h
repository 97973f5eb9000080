/* FBX materials, reduced to what an illustration shows: a colour, a texture and their alpha. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_MATERIAL_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_MATERIAL_H

#include "renderer/import/formats/fbx/fbx_objects.h"
#include "renderer/import/input/references.h"

/* A material as one mesh uses it. */
struct fbx_surface {
    uint32_t material; /* in the builder */
    struct word uv_set;
    double uv_transform[2][3];
};

/* `material` may be the root, which stands for none. */
bool fbx_load_surface(struct fbx *fbx, struct fbx_object *material, bool single_sided,
                      struct fbx_surface *surface);
void fbx_list_textures(const struct fbx *fbx, struct references *references);

#endif
