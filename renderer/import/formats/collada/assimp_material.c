#include "renderer/import/formats/collada/assimp_material.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/input/paths.h"

/* A property's key is a name, a texture type and an index, as assimp's macros spell it. */
static bool get_floats(const struct aiMaterial *material, const char *key, unsigned type,
                       unsigned index, float *values, unsigned count) {
    return assimp_library()->aiGetMaterialFloatArray(material, key, type, index, values, &count) ==
           aiReturn_SUCCESS;
}

static int get_integer(const struct aiMaterial *material, const char *key, unsigned type,
                       unsigned index) {
    int value = 0;
    assimp_library()->aiGetMaterialIntegerArray(material, key, type, index, &value, &(unsigned){1});
    return value;
}

static bool get_text(const struct aiMaterial *material, const char *key, unsigned type,
                     unsigned index, struct aiString *text) {
    text->length = 0;
    assimp_library()->aiGetMaterialString(material, key, type, index, text);
    return text->length > 0;
}

/* The kind of texture that gives the material its colours; aiTextureType_NONE if none does. */
static unsigned color_texture(const struct aiMaterial *material, struct aiString *path) {
    static const unsigned types[] = {aiTextureType_DIFFUSE, aiTextureType_BASE_COLOR};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (get_text(material, AI_MATKEY_TEXTURE(types[i], 0), path))
            return types[i];
    return aiTextureType_NONE;
}

/* An embedded texture is named "*N", or by the file it was made from. */
static const struct aiTexture *find_embedded(const struct aiScene *scene, const char *path) {
    if (path[0] == '*') {
        unsigned long index = strtoul(path + 1, NULL, 10);
        return index < scene->mNumTextures ? scene->mTextures[index] : NULL;
    }
    const struct aiTexture *found = NULL;
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const char *name = scene->mTextures[i]->mFilename.data;
        if (!strcmp(name, path) || (!found && !strcmp(path_leaf(name), path_leaf(path))))
            found = scene->mTextures[i];
    }
    return found;
}

/* `copies` keeps each embedded texture's bytes, which must outlive the scene. */
static bool find_image(struct inventory *inventory, const struct aiScene *scene, const char *path,
                       const uint8_t **copies, struct file *image) {
    *image = (struct file){.name = inventory_copy_text(inventory, path, strlen(path))};
    const struct aiTexture *embedded = find_embedded(scene, path);
    /* With no height it is a whole image file, as long as its width. */
    if (!image->name || !embedded || embedded->mHeight || !embedded->mWidth)
        return image->name != NULL;
    size_t index = 0;
    while (scene->mTextures[index] != embedded)
        index++;
    if (!copies[index]) {
        void *copy = inventory_allocate(inventory, embedded->mWidth);
        if (!copy)
            return false;
        copies[index] = memcpy(copy, embedded->pcData, embedded->mWidth);
    }
    image->data = copies[index];
    image->size = embedded->mWidth;
    return true;
}

static enum wrap_mode wrap_of(int mode) {
    return mode == aiTextureMapMode_Mirror ? WRAP_MIRROR
           : mode == aiTextureMapMode_Wrap ? WRAP_REPEAT
                                           : WRAP_CLAMP;
}

static struct builder_material read_colors(const struct aiMaterial *material) {
    struct aiString name;
    get_text(material, AI_MATKEY_NAME, &name);
    if (name.length && strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0)
        return builder_material_named("", 0);
    struct builder_material result = builder_material_named(name.data, name.length);
    float rgb[3] = {0}, opacity = 1;
    get_floats(material, AI_MATKEY_OPACITY, &opacity, 1);
    /* Exporters disagree on which way transparency runs, so 0 nearly always means opaque. */
    if (get_floats(material, AI_MATKEY_COLOR_DIFFUSE, rgb, 3))
        result.material.color =
            (struct color){to_fraction(rgb[0]), to_fraction(rgb[1]), to_fraction(rgb[2]),
                           opacity > 0 ? to_fraction(opacity) : 1};
    return result;
}

bool assimp_add_materials(struct model_builder *builder, const struct aiScene *scene,
                          bool states_sides, uint32_t *indices) {
    struct inventory *inventory = builder->inventory;
    const uint8_t **copies = inventory_allocate(inventory, scene->mNumTextures * sizeof *copies);
    for (unsigned i = 0; copies && i < scene->mNumMaterials; i++) {
        const struct aiMaterial *material = scene->mMaterials[i];
        struct builder_material result = read_colors(material);
        result.material.single_sided = states_sides && !get_integer(material, AI_MATKEY_TWOSIDED);
        struct aiString path;
        unsigned type = color_texture(material, &path);
        if (type != aiTextureType_NONE) {
            if (!find_image(inventory, scene, path.data, copies, &result.image) ||
                (get_text(material, AI_MATKEY_TEXTURE_OPACITY(0), &path) &&
                 !find_image(inventory, scene, path.data, copies, &result.mask)))
                return false;
            result.material.wrap[0] =
                wrap_of(get_integer(material, AI_MATKEY_MAPPINGMODE_U(type, 0)));
            result.material.wrap[1] =
                wrap_of(get_integer(material, AI_MATKEY_MAPPINGMODE_V(type, 0)));
            if (!result.mask.name && !(result.material.color.a < 1))
                result.material.alpha_mode = ALPHA_MASK;
        }
        if (!builder_add_material(builder, &result, &indices[i]))
            return false;
    }
    return copies != NULL;
}

unsigned assimp_uv_set(const struct aiMaterial *material) {
    struct aiString path;
    return (unsigned)get_integer(material, AI_MATKEY_UVWSRC(color_texture(material, &path), 0));
}

void assimp_map_uvs(const struct aiMaterial *material, struct builder_vertex *vertices,
                    size_t count) {
    enum { SHIFT, SCALE = 2, ANGLE = 4, FIELDS };
    struct aiString path;
    float map[FIELDS] = {[SCALE] = 1, 1};
    get_floats(material, AI_MATKEY_UVTRANSFORM(color_texture(material, &path), 0), map, FIELDS);
    /* It turns about the middle of the image. */
    float cosine = cosf(map[ANGLE]), sine = sinf(map[ANGLE]);
    for (size_t i = 0; i < count; i++) {
        float *uv = vertices[i].uv, u = uv[0] * map[SCALE], v = uv[1] * map[SCALE + 1];
        uv[0] = cosine * u - sine * v + (1 - cosine + sine) / 2 + map[SHIFT];
        uv[1] = sine * u + cosine * v + (1 - cosine - sine) / 2 + map[SHIFT + 1];
    }
}

void assimp_list_textures(const struct aiScene *scene, struct references *references) {
    for (unsigned i = 0; i < scene->mNumMaterials; i++) {
        struct aiString path;
        if (color_texture(scene->mMaterials[i], &path) && !find_embedded(scene, path.data))
            references_add(references, path.data, path.length);
        if (get_text(scene->mMaterials[i], AI_MATKEY_TEXTURE_OPACITY(0), &path) &&
            !find_embedded(scene, path.data))
            references_add(references, path.data, path.length);
    }
}
