/* Autodesk FBX, binary and text, through assimp. */
#include "renderer/import/bytes.h"
#include "renderer/import/formats/assimp_scene.h"
#include "renderer/import/formats/format.h"

enum { TEXT_SAMPLED = 2048 };

static bool recognise_binary(const struct file *file) {
    return file_starts_with(file, "Kaydara FBX Binary");
}

static bool recognise_text(const struct file *file) {
    return file_starts_with(file, "; FBX") || file_find(file, "FBXHeaderExtension:", TEXT_SAMPLED);
}

static double setting(const struct aiScene *scene, const char *key, double fallback) {
    const struct aiMetadata *settings = scene->mMetaData;
    for (unsigned i = 0; settings && i < settings->mNumProperties; i++) {
        const struct aiMetadataEntry *value = &settings->mValues[i];
        if (strcmp(settings->mKeys[i].data, key) != 0)
            continue;
        if (value->mType == AI_INT32)
            return *(const int32_t *)value->mData;
        if (value->mType == AI_FLOAT)
            return *(const float *)value->mData;
    }
    return fallback;
}

static bool read_fbx(struct model_builder *builder, const struct file *file) {
    const struct aiScene *scene = assimp_scene_create(file, "fbx", "FBX", builder->error);
    if (!scene)
        return false;
    double axis = setting(scene, "UpAxis", 1);
    for (int k = 0; k < 3 && axis >= 0 && axis < 3; k++)
        builder->up[k] = k != axis ? 0 : setting(scene, "UpAxisSign", 1) < 0 ? -1 : 1;
    builder->unit = 10 * setting(scene, "UnitScaleFactor", 1); /* it counts centimetres */
    bool read = assimp_add_scene(builder, scene);
    assimp_scene_destroy(scene);
    return read;
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    const struct aiScene *scene = assimp_scene_create(file, "fbx", "FBX", inventory->error);
    if (scene)
        assimp_list_textures(scene, references);
    assimp_scene_destroy(scene);
}

const struct format binary_fbx_format = {.name = "fbx",
                                         .extensions = "fbx",
                                         .priority = 3,
                                         .recognise = recognise_binary,
                                         .read = read_fbx,
                                         .list_references = list_references};
const struct format text_fbx_format = {.name = "fbx",
                                       .is_text = true,
                                       .recognise = recognise_text,
                                       .read = read_fbx,
                                       .list_references = list_references};
