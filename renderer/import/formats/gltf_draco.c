/*
 * KHR_draco_mesh_compression. Draco has no C interface, so each stream is handed to assimp inside
 * a glTF file of its own. Every attribute but the position travels as a set of colours, which
 * assimp passes through untouched.
 */
#include "renderer/import/formats/gltf.h"

#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/formats/assimp_library.h"
#include "renderer/import/formats/draco_indices.h"

enum { GLB_HEADER_WORDS = 5, CHUNK_HEADER_WORDS = 2 };

struct wrapping {
    struct file stream;
    json_t *accessors, *attributes, *stream_ids;
    int color_sets;
    int set_of[GLTF_ATTRIBUTE_COUNT]; /* counted from 1; 0 if the stream lacks the attribute */
    const json_t *declared[GLTF_ATTRIBUTE_COUNT];
};

static bool add_accessor(struct wrapping *wrapping, const json_t *declared, enum scalar type) {
    return json_array_append_new(wrapping->accessors,
                                 json_pack("{s:i, s:I, s:s}", "componentType",
                                           GLTF_FIRST_COMPONENT_TYPE + (int)type, "count",
                                           (json_int_t)gltf_whole(gltf_member(declared, "count")),
                                           "type", gltf_text(declared, "type"))) == 0;
}

static bool add_attribute(struct wrapping *wrapping, enum gltf_attribute attribute, size_t id) {
    char name[32] = "POSITION";
    if (attribute != GLTF_POSITION) {
        snprintf(name, sizeof name, "COLOR_%d", wrapping->color_sets);
        wrapping->set_of[attribute] = ++wrapping->color_sets;
    }
    json_int_t accessor = (json_int_t)json_array_size(wrapping->accessors);
    return !json_object_set_new(wrapping->attributes, name, json_integer(accessor)) &&
           !json_object_set_new(wrapping->stream_ids, name, json_integer((json_int_t)id)) &&
           add_accessor(wrapping, wrapping->declared[attribute], SCALAR_FLOAT);
}

static bool describe(struct gltf *gltf, const json_t *primitive, const char *const *names,
                     struct wrapping *wrapping) {
    const json_t *ids = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.attributes");
    const json_t *indices = gltf_entry(gltf, "accessors", gltf_member(primitive, "indices"));
    if (!indices)
        return false;
    if (!add_accessor(wrapping, indices, SCALAR_UINT16))
        return error_no_memory(gltf->draft->error);
    for (int i = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        const json_t *index = json_object_get(gltf_member(primitive, "attributes"), names[i]);
        size_t id = gltf_whole(json_object_get(ids, names[i]));
        if (!index || id == SIZE_MAX)
            continue;
        wrapping->declared[i] = gltf_entry(gltf, "accessors", index);
        if (!wrapping->declared[i] ||
            !limits_check_triangles(gltf->draft->limits, gltf_declared_count(gltf, index) / 3,
                                    gltf->draft->error))
            return false;
        if (!add_attribute(wrapping, i, id))
            return error_no_memory(gltf->draft->error);
    }
    return true;
}

static char *write_json(const struct wrapping *wrapping) {
    static const char draco[] = "KHR_draco_mesh_compression";
    json_int_t size = (json_int_t)wrapping->stream.size;
    json_t *root =
        json_pack("{s:{s:s}, s:[s], s:[{s:I}], s:[{s:i, s:I}], s:O,"
                  " s:[{s:[{s:O, s:i, s:{s:{s:i, s:O}}}]}], s:[{s:i}], s:[{s:[i]}], s:i}",
                  "asset", "version", "2.0", "extensionsUsed", draco, "buffers", "byteLength", size,
                  "bufferViews", "buffer", 0, "byteLength", size, "accessors", wrapping->accessors,
                  "meshes", "primitives", "attributes", wrapping->attributes, "indices", 0,
                  "extensions", draco, "bufferView", 0, "attributes", wrapping->stream_ids, "nodes",
                  "mesh", 0, "scenes", "nodes", 0, "scene", 0);
    char *text = json_dumps(root, JSON_COMPACT);
    json_decref(root);
    return text;
}

static const struct aiScene *decode_wrapped(const struct wrapping *wrapping, struct error *error) {
    char *json = write_json(wrapping);
    size_t length = json ? strlen(json) : 0;
    uint32_t json_words = (uint32_t)(length + 3) / 4,
             words = (uint32_t)((wrapping->stream.size + 3) / 4);
    size_t size = (size_t)4 * (GLB_HEADER_WORDS + json_words + CHUNK_HEADER_WORDS + words);
    uint8_t *glb = json ? malloc(size) : NULL;
    const struct aiScene *scene = NULL;
    if (glb) {
        uint32_t header[GLB_HEADER_WORDS] = {GLB_MAGIC, 2, (uint32_t)size, 4 * json_words,
                                             GLB_JSON};
        uint32_t chunk[CHUNK_HEADER_WORDS] = {4 * words, GLB_BINARY};
        memset(glb, ' ', size);
        memcpy(mempcpy(glb, header, sizeof header), json, length);
        uint8_t *binary =
            mempcpy(glb + sizeof header + (size_t)4 * json_words, chunk, sizeof chunk);
        memcpy(binary, wrapping->stream.data, wrapping->stream.size);
        scene = assimp_scene_create(&(struct file){"", glb, size}, "glb", "Draco", error);
    } else {
        error_no_memory(error);
    }
    free(glb);
    free(json);
    return scene;
}

static bool copy_floats(struct bundle *bundle, const void *source, size_t count, int stored,
                        const json_t *declared, struct gltf_accessor *accessor) {
    float *values = bundle_allocate_unpacked(bundle, count * stored * sizeof *values);
    if (!values)
        return false;
    memcpy(values, source, count * stored * sizeof *values);
    int components = strcmp(gltf_text(declared, "type"), "VEC4") == 0 ? stored : 3;
    *accessor = (struct gltf_accessor){
        (const uint8_t *)values, count, stored * sizeof *values, SCALAR_FLOAT, components, false};
    /* A stream need not know that its integers stand for fractions. */
    size_t type = gltf_whole(gltf_member(declared, "componentType")) - GLTF_FIRST_COMPONENT_TYPE;
    bool unscaled = false;
    if (json_is_true(gltf_member(declared, "normalized")) && type < SCALAR_FLOAT)
        for (size_t i = 0; i < count * stored; i++)
            unscaled |= fabsf(values[i]) > 1.5f;
    for (size_t i = 0; unscaled && i < count * stored; i++)
        values[i] /= (float)scalar_unit(type);
    return true;
}

static bool copy_mesh(struct gltf *gltf, const struct wrapping *wrapping, const struct aiMesh *mesh,
                      struct gltf_primitive *decoded) {
    struct bundle *bundle = gltf->draft->bundle;
    for (int i = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        const void *source = i == GLTF_POSITION    ? (const void *)mesh->mVertices
                             : wrapping->set_of[i] ? mesh->mColors[wrapping->set_of[i] - 1]
                                                   : NULL;
        if (source && !copy_floats(bundle, source, mesh->mNumVertices, i == GLTF_POSITION ? 3 : 4,
                                   wrapping->declared[i], &decoded->attributes[i]))
            return false;
    }
    uint32_t *indices = bundle_allocate_unpacked(bundle, sizeof *indices * 3 * mesh->mNumFaces);
    if (!indices)
        return false;
    size_t count = 0;
    for (unsigned face = 0; face < mesh->mNumFaces; face++)
        for (int k = 0; k < 3 && mesh->mFaces[face].mNumIndices == 3; k++)
            indices[count++] = mesh->mFaces[face].mIndices[k];
    decoded->indices = (struct gltf_accessor){
        (const uint8_t *)indices, count, sizeof *indices, SCALAR_UINT32, 1, false};
    return mesh->mNumVertices <= UINT16_MAX + 1 ||
           draco_widen_indices(&wrapping->stream, indices, count, bundle->error);
}

static bool decode(struct gltf *gltf, const json_t *primitive, const char *const *names,
                   struct file stream, struct gltf_primitive *decoded) {
    struct wrapping wrapping = {.stream = stream,
                                .accessors = json_array(),
                                .attributes = json_object(),
                                .stream_ids = json_object()};
    const struct aiScene *scene = describe(gltf, primitive, names, &wrapping)
                                      ? decode_wrapped(&wrapping, gltf->draft->error)
                                      : NULL;
    bool copied =
        scene && (scene->mNumMeshes ? copy_mesh(gltf, &wrapping, scene->mMeshes[0], decoded)
                                    : gltf_fail(gltf, "has Draco data with no mesh"));
    assimp_scene_destroy(scene);
    json_decref(wrapping.accessors);
    json_decref(wrapping.attributes);
    json_decref(wrapping.stream_ids);
    return copied;
}

bool gltf_load_draco(struct gltf *gltf, const json_t *primitive,
                     const char *const names[GLTF_ATTRIBUTE_COUNT], struct gltf_primitive *loaded) {
    const json_t *view = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.bufferView");
    struct file stream = {0};
    if (!gltf_load_view(gltf, view, &stream))
        return false;
    struct gltf_primitive **known = &gltf->decompressed[gltf_whole(view)];
    if (!*known) {
        *known = bundle_allocate(gltf->draft->bundle, sizeof **known);
        if (!*known || !decode(gltf, primitive, names, stream, *known))
            return false;
    }
    *loaded = **known;
    return true;
}
