/* assimp's C interface. Only the spawner loads it, so the daemon never maps it. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_LIBRARY_H
#define INKPOT_IMPORT_FORMATS_COLLADA_ASSIMP_LIBRARY_H

#include <assimp/cimport.h>
#include <assimp/material.h>
#include <assimp/scene.h>

#include "renderer/base/error.h"
#include "renderer/base/files.h"

#define ASSIMP_FUNCTIONS(X)                 \
    X(aiImportFileFromMemoryWithProperties) \
    X(aiReleaseImport)                      \
    X(aiGetErrorString)                     \
    X(aiCreatePropertyStore)                \
    X(aiReleasePropertyStore)               \
    X(aiSetImportPropertyInteger)           \
    X(aiGetMaterialFloatArray)              \
    X(aiGetMaterialIntegerArray)            \
    X(aiGetMaterialString)

struct assimp {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member. */
#define X(name) __typeof__(name) *name;
    ASSIMP_FUNCTIONS(X)
#undef X
};

/* If that fails, the formats that need it say so. */
void assimp_load(void);
/* NULL unless it is loaded. */
const struct assimp *assimp_library(void);

/* `extension` picks assimp's reader; `title` names the format in messages. */
const struct aiScene *assimp_scene_create(const struct file *file, const char *extension,
                                          const char *title, struct error *error);
void assimp_scene_destroy(const struct aiScene *scene);

#endif
