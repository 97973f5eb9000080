/* glTF 2.0, as JSON or in its binary container. */
#include <ctype.h>
#include <inttypes.h>

#include "renderer/base/text/text.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/formats/gltf/gltf_data.h"
#include "renderer/import/formats/gltf/gltf_json.h"
#include "renderer/import/formats/gltf/gltf_scene.h"
#include "renderer/import/input/paths.h"
#include "renderer/import/input/scanner.h"

enum { GLB_JSON = 0x4e4f534a, GLB_BINARY = 0x004e4942 };
enum { GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

/* Extensions that are read, that change nothing in an illustration, or that only lose a texture. */
static const char known_extensions[] =
    "KHR_draco_mesh_compression EXT_meshopt_compression KHR_mesh_quantization "
    "KHR_texture_transform EXT_texture_webp EXT_mesh_gpu_instancing KHR_node_visibility "
    "KHR_materials_pbrSpecularGlossiness KHR_materials_unlit KHR_materials_transmission "
    "KHR_materials_anisotropy KHR_materials_clearcoat KHR_materials_diffuse_transmission "
    "KHR_materials_dispersion KHR_materials_emissive_strength KHR_materials_ior "
    "KHR_materials_iridescence KHR_materials_sheen KHR_materials_specular KHR_materials_variants "
    "KHR_materials_volume KHR_lights_punctual EXT_lights_image_based EXT_lights_ies "
    "KHR_animation_pointer KHR_xmp_json_ld MSFT_lod MSFT_texture_dds "
    "KHR_texture_basisu EXT_texture_avif";

static bool recognise_binary(const struct file *file) {
    return file_starts_with(file, "glTF") && file->size >= 8 && load_u32(file->data + 4) < 256;
}

/*
 * Either key will do, since a truncated file may lack one. A file that starts with a comment is
 * recognised too, so that it is refused as bad JSON.
 */
static bool recognise_text(const struct file *file) {
    size_t start = 0;
    while (start < file->size && isspace(file->data[start]))
        start++;
    return start < file->size && (file->data[start] == '{' || file->data[start] == '/') &&
           (file_find(file, "\"asset\"", SIZE_MAX) || file_find(file, "\"bufferView", SIZE_MAX));
}

static bool split_container(struct gltf *gltf, const struct file *file, struct file *json) {
    if (load_u32(file->data + 4) != 2)
        return gltf_fail(gltf, "is of version %" PRIu32 ", and only glTF 2.0 is read",
                         load_u32(file->data + 4));
    size_t at = GLB_HEADER_SIZE;
    size_t end = file->size < GLB_HEADER_SIZE ? SIZE_MAX : load_u32(file->data + 8);
    bool truncated = end > file->size;
    while (!truncated && at + CHUNK_HEADER_SIZE <= end) {
        struct file chunk = {"embedded", file->data + at + CHUNK_HEADER_SIZE,
                             load_u32(file->data + at)};
        uint32_t type = load_u32(file->data + at + 4);
        at += CHUNK_HEADER_SIZE + chunk.size;
        truncated = at > file->size;
        if (type == GLB_JSON && !json->data)
            *json = chunk;
        else if (type == GLB_BINARY && !gltf->binary_chunk.data)
            gltf->binary_chunk = chunk;
    }
    if (truncated)
        return error_set(gltf->builder->error, ERROR_BAD_MODEL,
                         "The GLB file has %zu bytes, fewer than it declares: it is truncated; "
                         "send all of it (with curl, use --data-binary).",
                         file->size);
    return json->data || gltf_fail(gltf, "has no JSON chunk");
}

/* `end` is just past the token that the parser could not take. */
static const char *json_fault(const struct text *text, size_t end) {
    if (!end || end > text->size || !strchr("]}", text->data[end - 1]))
        return end >= text->size ? "is truncated" : "is not valid JSON";
    size_t before = end - 1;
    while (before && isspace((unsigned char)text->data[before - 1]))
        before--;
    return before && text->data[before - 1] == ','
               ? "is not valid JSON: it has a trailing comma before a closing bracket"
               : "is not valid JSON";
}

static bool parse_json(struct gltf *gltf, const struct file *json) {
    struct text text;
    if (!text_init(&text, json->data, json->size) || !text_repair(&text)) {
        text_finish(&text);
        return error_no_memory(gltf->builder->error);
    }
    /* Some exporters pad the chunk with zeros, or write whole numbers as "1.0". */
    json_error_t fault;
    gltf->root =
        json_loadb(text.data, text.size,
                   JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &fault);
    const char *cause = gltf->root ? NULL : json_fault(&text, (size_t)fault.position);
    text_finish(&text);
    if (gltf->root)
        return true;
    if (!fault.text[0] || json_error_code(&fault) == json_error_out_of_memory)
        return error_no_memory(gltf->builder->error);
    if (json_error_code(&fault) == json_error_premature_end_of_input)
        cause = "is truncated";
    return gltf_fail(gltf, "%s (line %d, column %d: %s)", cause, fault.line, fault.column,
                     fault.text);
}

static bool open_document(struct gltf *gltf, const struct file *file) {
    struct file json = {0};
    if (!recognise_binary(file))
        return parse_json(gltf, file);
    return split_container(gltf, file, &json) && parse_json(gltf, &json);
}

static bool check_requirements(const struct gltf *gltf) {
    if (gltf_text(gltf->root, "asset.version")[0] == '1' ||
        json_is_object(gltf_member(gltf->root, "meshes")))
        return gltf_fail(gltf, "is of version 1, and only glTF 2.0 is read");
    const json_t *required = gltf_member(gltf->root, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const json_t *name = json_array_get(required, i);
        if (json_is_string(name) &&
            !word_among((struct word){json_string_value(name), json_string_length(name)},
                        known_extensions))
            return error_set(gltf->builder->error, ERROR_BAD_MODEL,
                             "The glTF file requires the extension %.100s, which Inkpot lacks; "
                             "export it without that extension.",
                             json_string_value(name));
    }
    return true;
}

/* One for each entry of a top-level list, and one more. */
static void *allocate_for(const struct gltf *gltf, const char *list, size_t size) {
    return inventory_allocate(gltf->builder->inventory,
                              (json_array_size(gltf_member(gltf->root, list)) + 1) * size);
}

static bool allocate_tables(struct gltf *gltf) {
    gltf->buffers = allocate_for(gltf, "buffers", sizeof *gltf->buffers);
    gltf->views = allocate_for(gltf, "bufferViews", sizeof *gltf->views);
    gltf->images = allocate_for(gltf, "images", sizeof *gltf->images);
    gltf->accessors = allocate_for(gltf, "accessors", sizeof *gltf->accessors);
    gltf->materials = allocate_for(gltf, "materials", sizeof *gltf->materials);
    gltf->decompressed = allocate_for(gltf, "bufferViews", sizeof(struct gltf_primitive *));
    return gltf->buffers && gltf->views && gltf->images && gltf->accessors && gltf->materials &&
           gltf->decompressed;
}

static bool read_gltf(struct model_builder *builder, const struct file *file) {
    struct gltf gltf = {.builder = builder};
    builder->unit = 1000; /* glTF is in metres */
    builder->white_by_default = true;
    bool read = open_document(&gltf, file) && check_requirements(&gltf) && allocate_tables(&gltf) &&
                gltf_add_scene(&gltf);
    json_decref(gltf.root);
    return read;
}

static void list_uris(struct inventory *inventory, const json_t *entries,
                      struct references *references) {
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const char *uri = gltf_text(json_array_get(entries, i), "uri");
        char *name =
            gltf_is_data_uri(uri) ? NULL : inventory_copy_text(inventory, uri, strlen(uri));
        if (name) {
            path_unescape(name);
            references_add(references, name, strlen(name));
        }
    }
}

static void list_references(struct inventory *inventory, const struct file *file,
                            struct references *references) {
    struct gltf gltf = {.builder = &(struct model_builder){.error = inventory->error}};
    if (!open_document(&gltf, file))
        return;
    list_uris(inventory, gltf_member(gltf.root, "buffers"), references);
    list_uris(inventory, gltf_member(gltf.root, "images"), references);
    json_decref(gltf.root);
}

const struct format glb_format = {.name = "gltf",
                                  .recognise = recognise_binary,
                                  .read = read_gltf,
                                  .list_references = list_references};
const struct format gltf_format = {.name = "gltf",
                                   .extensions = "gltf glb vrm",
                                   .priority = 5,
                                   .is_text = true,
                                   .recognise = recognise_text,
                                   .read = read_gltf,
                                   .list_references = list_references};
