/* The scenes that assimp reads, into a builder. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_SCENE_H
#define INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_SCENE_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/formats/collada/assimp_library.h"

/* Conventions of the exporter that assimp does not report. */
struct assimp_habits {
    bool states_sides;    /* a material that is not marked two-sided is single-sided */
    bool binds_in_parent; /* a skinned mesh is still to be moved by its node */
};

/* The root's transform is left out: it is where assimp converts units and the up axis. */
bool assimp_add_scene(struct model_builder *builder, const struct aiScene *scene,
                      struct assimp_habits habits);

#endif
