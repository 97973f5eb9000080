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

enum { GLB_HEADER_WORDS = 5, CHUNK_HEADER_WORDS = 2, SHORT_INDICES = 1 << 16 };

/* One primitive's stream, and what the file says is in it. */
struct stream {
    struct file bytes;
    size_t vertex_count, index_count;
    const json_t *declared[GLTF_ATTRIBUTE_COUNT]; /* accessors; NULL for what it lacks */
    size_t ids[GLTF_ATTRIBUTE_COUNT];
};

static bool describe(struct gltf *gltf, const json_t *primitive, const char *const *names,
                     struct stream *stream) {
    const json_t *ids = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.attributes");
    const json_t *attributes = gltf_member(primitive, "attributes");
    stream->index_count = gltf_declared_count(gltf, gltf_member(primitive, "indices"));
    stream->vertex_count = gltf_declared_count(gltf, gltf_member(attributes, "POSITION"));
    for (int i = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        const json_t *index = gltf_member(attributes, names[i]);
        stream->ids[i] = gltf_whole(gltf_member(ids, names[i]));
        if (!index || stream->ids[i] == SIZE_MAX)
            continue;
        stream->declared[i] = gltf_entry(gltf, "accessors", index);
        if (!stream->declared[i])
            return false;
    }
    if (!stream->index_count || !stream->declared[GLTF_POSITION])
        return gltf_fail(gltf, "has Draco data with no indices or no positions");
    return limits_check_triangles(gltf->builder->limits, stream->index_count / 3,
                                  gltf->builder->error);
}

static json_t *create_accessor(enum scalar type, size_t count, const char *shape) {
    return json_pack("{s:i, s:I, s:s}", "componentType", GLTF_FIRST_COMPONENT_TYPE + (int)type,
                     "count", (json_int_t)count, "type", shape);
}

static char *write_json(const struct stream *stream) {
    static const char draco[] = "KHR_draco_mesh_compression";
    json_t *accessors = json_array(), *attributes = json_object(), *ids = json_object();
    int failed = json_array_append_new(
        accessors, create_accessor(SCALAR_UINT16, stream->index_count, "SCALAR"));
    for (int i = 0, used = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        char name[32] = "POSITION";
        if (!stream->declared[i])
            continue;
        if (used++)
            snprintf(name, sizeof name, "COLOR_%d", used - 2);
        failed |= json_object_set_new(attributes, name, json_integer(used));
        failed |= json_object_set_new(ids, name, json_integer((json_int_t)stream->ids[i]));
        failed |= json_array_append_new(accessors,
                                        create_accessor(SCALAR_FLOAT, stream->vertex_count,
                                                        gltf_text(stream->declared[i], "type")));
    }
    json_int_t size = (json_int_t)stream->bytes.size;
    json_t *primitive =
        json_pack("{s:o, s:i, s:{s:{s:i, s:o}}}", "attributes", attributes, "indices", 0,
                  "extensions", draco, "bufferView", 0, "attributes", ids);
    json_t *root =
        json_pack("{s:{s:s}, s:[s], s:[{s:I}], s:[{s:i, s:I}], s:o, s:[{s:[o]}], s:[{s:i}], "
                  "s:[{s:[i]}], s:i}",
                  "asset", "version", "2.0", "extensionsUsed", draco, "buffers", "byteLength", size,
                  "bufferViews", "buffer", 0, "byteLength", size, "accessors", accessors, "meshes",
                  "primitives", primitive, "nodes", "mesh", 0, "scenes", "nodes", 0, "scene", 0);
    char *text = failed ? NULL : json_dumps(root, JSON_COMPACT);
    json_decref(root);
    return text;
}

static const struct aiScene *decode_wrapped(const struct stream *stream, struct error *error) {
    char *json = write_json(stream);
    size_t length = json ? strlen(json) : 0;
    uint32_t json_words = (uint32_t)(length + 3) / 4,
             words = (uint32_t)((stream->bytes.size + 3) / 4);
    size_t size = (size_t)4 * (GLB_HEADER_WORDS + json_words + CHUNK_HEADER_WORDS + words);
    uint8_t *glb = json ? malloc(size) : NULL;
    const struct aiScene *scene = NULL;
    if (glb) {
        uint32_t header[GLB_HEADER_WORDS] = {GLB_MAGIC, 2, (uint32_t)size, 4 * json_words,
                                             GLB_JSON};
        uint32_t chunk[CHUNK_HEADER_WORDS] = {4 * words, GLB_BINARY};
        memset(glb, ' ', size);
        mempcpy(mempcpy(glb, header, sizeof header), json, length);
        uint8_t *binary =
            mempcpy(glb + sizeof header + (size_t)4 * json_words, chunk, sizeof chunk);
        memcpy(binary, stream->bytes.data, stream->bytes.size);
        scene = assimp_scene_create(&(struct file){"", glb, size}, "glb", "Draco", error);
    } else {
        error_no_memory(error);
    }
    free(glb);
    free(json);
    return scene;
}

static bool copy_floats(struct inventory *inventory, const void *source, size_t count, int stored,
                        const json_t *declared, struct gltf_accessor *accessor) {
    float *values = inventory_allocate_unpacked(inventory, count * stored * sizeof *values);
    if (!values)
        return false;
    memcpy(values, source, count * stored * sizeof *values);
    int components = strcmp(gltf_text(declared, "type"), "VEC4") == 0 ? stored : 3;
    *accessor = (struct gltf_accessor){
        (const uint8_t *)values, count, stored * sizeof *values, SCALAR_FLOAT, components, false};
    /* The accessor may mark integers as normalised where the Draco stream does not. */
    size_t type = gltf_whole(gltf_member(declared, "componentType")) - GLTF_FIRST_COMPONENT_TYPE;
    bool unscaled = false;
    if (json_is_true(gltf_member(declared, "normalized")) && type < SCALAR_FLOAT)
        for (size_t i = 0; i < count * stored; i++)
            unscaled |= fabsf(values[i]) > 1.5f;
    for (size_t i = 0; unscaled && i < count * stored; i++)
        values[i] /= (float)scalar_unit(type);
    return true;
}

static bool copy_attributes(struct inventory *inventory, const struct stream *stream,
                            const struct aiMesh *mesh, struct gltf_primitive *decoded) {
    for (int i = 0, colors = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        if (!stream->declared[i])
            continue;
        const void *source =
            i == GLTF_POSITION ? (const void *)mesh->mVertices : mesh->mColors[colors++];
        if (source &&
            !copy_floats(inventory, source, mesh->mNumVertices, i == GLTF_POSITION ? 3 : 4,
                         stream->declared[i], &decoded->attributes[i]))
            return false;
    }
    return true;
}

/* The scene's mesh, if it has every triangle. */
static const struct aiMesh *whole_mesh(const struct aiScene *scene, const struct stream *stream) {
    const struct aiMesh *mesh = scene && scene->mNumMeshes ? scene->mMeshes[0] : NULL;
    return mesh && (size_t)3 * mesh->mNumFaces == stream->index_count ? mesh : NULL;
}

/* Takes assimp's indices or, if Draco's have been read, makes sure that they agree. */
static bool resolve_indices(const struct aiMesh *mesh, uint32_t *indices, bool from_draco) {
    bool agreed = from_draco || mesh->mNumVertices <= SHORT_INDICES;
    for (size_t i = 0; agreed && i < (size_t)3 * mesh->mNumFaces; i++) {
        uint32_t low_bits = mesh->mFaces[i / 3].mIndices[i % 3];
        indices[i] = from_draco ? indices[i] : low_bits;
        agreed = indices[i] % SHORT_INDICES == low_bits;
    }
    return agreed;
}

static bool decode(struct gltf *gltf, struct stream *stream, struct gltf_primitive *decoded) {
    struct inventory *inventory = gltf->builder->inventory;
    uint32_t *indices =
        inventory_allocate_unpacked(inventory, stream->index_count * sizeof *indices);
    if (!indices)
        return false;
    decoded->indices = (struct gltf_accessor){
        (const uint8_t *)indices, stream->index_count, sizeof *indices, SCALAR_UINT32, 1, false};
    struct error first_fault;
    const struct aiScene *scene =
        stream->vertex_count <= SHORT_INDICES ? decode_wrapped(stream, &first_fault) : NULL;
    bool from_draco = false;
    if (!whole_mesh(scene, stream)) {
        assimp_scene_destroy(scene);
        from_draco = draco_read_indices(&stream->bytes, indices, stream->index_count);
        for (size_t i = 0; from_draco && i < stream->index_count; i++)
            if (!i || indices[i] >= stream->vertex_count)
                stream->vertex_count = (size_t)indices[i] + 1;
        scene = decode_wrapped(stream, inventory->error);
        if (!scene)
            return false;
    }
    const struct aiMesh *mesh = whole_mesh(scene, stream);
    bool copied = mesh && resolve_indices(mesh, indices, from_draco)
                      ? copy_attributes(inventory, stream, mesh, decoded)
                      : gltf_fail(gltf, "has Draco data that does not match its accessors");
    assimp_scene_destroy(scene);
    return copied;
}

bool gltf_load_draco(struct gltf *gltf, const json_t *primitive,
                     const char *const names[GLTF_ATTRIBUTE_COUNT], struct gltf_primitive *loaded) {
    const json_t *view = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.bufferView");
    struct stream stream = {0};
    if (!gltf_load_view(gltf, view, &stream.bytes))
        return false;
    struct gltf_primitive **known = &gltf->decompressed[gltf_whole(view)];
    if (!*known) {
        *known = inventory_allocate(gltf->builder->inventory, sizeof **known);
        if (!*known || !describe(gltf, primitive, names, &stream) || !decode(gltf, &stream, *known))
            return false;
    }
    *loaded = **known;
    return true;
}
