#include "renderer/import/formats/collada/assimp_library.h"

#include <assimp/config.h>
#include <dlfcn.h>
#include <limits.h>
#include <string.h>

#include "renderer/import/input/retry.h"

static void *library;
static struct assimp functions;

/* `member` is the address of a function pointer. */
static bool find_function(const char *name, void *member) {
    void *function = library ? dlsym(library, name) : NULL;
    memcpy(member, &function, sizeof function);
    return function != NULL;
}

void assimp_load(void) {
    library = dlopen(ASSIMP_SONAME, RTLD_LAZY | RTLD_LOCAL);
#define X(name) library = find_function(#name, &functions.name) ? library : NULL;
    ASSIMP_FUNCTIONS(X)
#undef X
}

const struct assimp *assimp_library(void) {
    return library ? &functions : NULL;
}

static struct aiPropertyStore *create_settings(const struct assimp *assimp) {
    struct aiPropertyStore *store = assimp->aiCreatePropertyStore();
    /* Otherwise a file with no meshes gets one made up from its nodes. */
    assimp->aiSetImportPropertyInteger(store, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    return store;
}

const struct aiScene *assimp_scene_create(const struct file *file, const char *extension,
                                          const char *title, struct error *error) {
    const struct assimp *assimp = assimp_library();
    if (!assimp) {
        error_set(error, ERROR_NEEDS_ASSIMP, "Reading %s needs " ASSIMP_SONAME "; install assimp.",
                  title);
        return NULL;
    }
    if (file->size > UINT_MAX) {
        error_no_memory(error);
        return NULL;
    }
    /* Some of its readers would open other files; these do not, and a child cannot. */
    struct aiPropertyStore *settings = create_settings(assimp);
    const struct aiScene *scene = assimp->aiImportFileFromMemoryWithProperties(
        (const char *)file->data, (unsigned)file->size, 0, extension, settings);
    assimp->aiReleasePropertyStore(settings);
    if (scene)
        return scene;
    const char *cause = assimp->aiGetErrorString();
    if (strstr(cause, "bad_alloc"))
        error_no_memory(error);
    else
        error_set(error, ERROR_BAD_MODEL,
                  "The %s data is truncated, damaged or of a version that is not read (%.300s); "
                  "export it again, or as glTF.",
                  title, cause);
    return NULL;
}

void assimp_scene_destroy(const struct aiScene *scene) {
    if (scene)
        assimp_library()->aiReleaseImport(scene);
}
