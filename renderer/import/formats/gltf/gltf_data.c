#include "renderer/import/formats/gltf/gltf_data.h"

#include <meshoptimizer.h>
#include <nettle/base64.h>
#include <strings.h>

#include "renderer/import/formats/gltf/gltf_json.h"
#include "renderer/import/input/archive.h"

enum { MAX_MESHOPT_STRIDE = 256 };

static size_t whole_or(const json_t *object, const char *path, size_t fallback) {
    const json_t *value = gltf_member(object, path);
    return value ? gltf_whole(value) : fallback;
}

static bool decode_base64(struct gltf *gltf, const char *text, struct file *file) {
    size_t length = strlen(text), size = BASE64_DECODE_LENGTH(length);
    uint8_t *data = inventory_allocate(gltf->builder->inventory, size);
    if (!data)
        return false;
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    if (!base64_decode_update(&decoder, &size, data, length, text))
        return gltf_fail(gltf, "has a data URI that is not valid base64");
    *file = (struct file){"embedded", data, size};
    return true;
}

bool gltf_is_data_uri(const char *uri) {
    return strncasecmp(uri, "data:", strlen("data:")) == 0;
}

bool gltf_load_uri(struct gltf *gltf, const char *uri, struct file *file) {
    if (!gltf_is_data_uri(uri)) {
        *file =
            (struct file){.name = inventory_copy_text(gltf->builder->inventory, uri, strlen(uri))};
        return file->name != NULL;
    }
    const char *comma = strchr(uri, ',');
    return decode_base64(gltf, comma ? comma + 1 : uri, file);
}

static bool find_buffer(struct gltf *gltf, const json_t *entry, struct file *buffer) {
    struct inventory *inventory = gltf->builder->inventory;
    const char *uri = gltf_text(entry, "uri");
    if (!*uri) {
        *buffer = gltf->binary_chunk;
        return buffer->data || gltf_fail(gltf, "has a buffer with no data");
    }
    if (!gltf_load_uri(gltf, uri, buffer))
        return false;
    if (buffer->data)
        return true;
    struct member *member = inventory_find(inventory, uri);
    if (!member)
        return error_set(inventory->error, ERROR_BAD_MODEL,
                         "The glTF file keeps its geometry in \"%.200s\", which is missing; send "
                         "it with the model, as another file or in a zip, or export a .glb.",
                         uri);
    if (!archive_unpack(inventory, member))
        return false;
    *buffer = member->file;
    return true;
}

/* The part of a buffer that `range` gives by buffer, byteOffset and byteLength. */
static bool load_range(struct gltf *gltf, const json_t *range, struct file *bytes) {
    const json_t *index = gltf_member(range, "buffer"), *entry = gltf_entry(gltf, "buffers", index);
    if (!entry)
        return false;
    struct file *buffer = &gltf->buffers[gltf_whole(index)];
    if (!buffer->data && !find_buffer(gltf, entry, buffer))
        return false;
    size_t offset = whole_or(range, "byteOffset", 0),
           size = whole_or(range, "byteLength", SIZE_MAX);
    if (offset > buffer->size || size > buffer->size - offset)
        return gltf_fail(gltf,
                         "reads past the end of buffer %zu (%zu bytes), which may be truncated",
                         gltf_whole(index), buffer->size);
    *bytes = (struct file){"embedded", buffer->data + offset, size};
    return true;
}

/* meshoptimizer asserts what it expects of sizes, so they are checked here. */
static bool run_meshopt(const json_t *packing, const struct file *packed, uint8_t *data,
                        size_t count, size_t stride) {
    const char *mode = gltf_text(packing, "mode"), *filter = gltf_text(packing, "filter");
    bool index_sized = stride == 2 || stride == 4;
    if (strcmp(mode, "TRIANGLES") == 0)
        return index_sized && count % 3 == 0 &&
               !meshopt_decodeIndexBuffer(data, count, stride, packed->data, packed->size);
    if (strcmp(mode, "INDICES") == 0)
        return index_sized &&
               !meshopt_decodeIndexSequence(data, count, stride, packed->data, packed->size);
    if (strcmp(mode, "ATTRIBUTES") != 0 || stride % 4 ||
        meshopt_decodeVertexBuffer(data, count, stride, packed->data, packed->size))
        return false;
    if (strcmp(filter, "OCTAHEDRAL") == 0 && stride <= 8)
        meshopt_decodeFilterOct(data, count, stride);
    else if (strcmp(filter, "QUATERNION") == 0 && stride == 8)
        meshopt_decodeFilterQuat(data, count, stride);
    else if (strcmp(filter, "EXPONENTIAL") == 0)
        meshopt_decodeFilterExp(data, count, stride);
    else
        return !*filter || strcmp(filter, "NONE") == 0;
    return true;
}

static bool unpack_view(struct gltf *gltf, const json_t *packing, struct file *view) {
    size_t count = whole_or(packing, "count", SIZE_MAX),
           stride = whole_or(packing, "byteStride", 0);
    if (count == SIZE_MAX || !stride || stride > MAX_MESHOPT_STRIDE)
        return gltf_fail(gltf, "has meshopt data with no valid count or stride");
    struct file packed = {0};
    if (!load_range(gltf, packing, &packed))
        return false;
    uint8_t *data = inventory_allocate_unpacked(gltf->builder->inventory, (uint64_t)count * stride);
    if (!data)
        return false;
    if (!run_meshopt(packing, &packed, data, count, stride))
        return gltf_fail(gltf, "has meshopt data that cannot be decoded");
    *view = (struct file){"embedded", data, count * stride};
    return true;
}

bool gltf_load_view(struct gltf *gltf, const json_t *index, struct file *view) {
    const json_t *entry = gltf_entry(gltf, "bufferViews", index);
    if (!entry)
        return false;
    struct file *known = &gltf->views[gltf_whole(index)];
    const json_t *packing = gltf_member(entry, "extensions.EXT_meshopt_compression");
    if (!known->data &&
        !(packing ? unpack_view(gltf, packing, known) : load_range(gltf, entry, known)))
        return false;
    *view = *known;
    return true;
}

static bool read_component_type(struct gltf *gltf, const json_t *object, enum scalar *type) {
    size_t code = whole_or(object, "componentType", 0) - GLTF_FIRST_COMPONENT_TYPE;
    *type = code <= SCALAR_FLOAT ? (enum scalar)code : SCALAR_INT8;
    return code <= SCALAR_FLOAT || gltf_fail(gltf, "has an accessor with an unknown componentType");
}

static size_t element_size(const struct gltf_accessor *accessor) {
    return scalar_size(accessor->type) * accessor->components;
}

/* Points the accessor, whose shape is known, at the bytes that `place` gives. */
static bool locate(struct gltf *gltf, const json_t *place, struct gltf_accessor *accessor) {
    const json_t *index = gltf_member(place, "bufferView");
    struct file view = {0};
    if (!gltf_load_view(gltf, index, &view))
        return false;
    size_t offset = whole_or(place, "byteOffset", 0), size = element_size(accessor);
    size_t stride = whole_or(gltf_entry(gltf, "bufferViews", index), "byteStride", 0);
    accessor->stride = stride ? stride : size;
    if (stride == SIZE_MAX || offset > view.size ||
        (accessor->count && (accessor->count - 1) * accessor->stride + size > view.size - offset))
        return gltf_fail(gltf, "has an accessor that runs past the end of buffer view %zu",
                         gltf_whole(index));
    accessor->data = view.data + offset;
    return true;
}

static bool apply_sparse(struct gltf *gltf, const json_t *sparse,
                         const struct gltf_accessor *accessor, uint8_t *data) {
    struct gltf_accessor values = *accessor, places = {.components = 1};
    values.count = places.count = whole_or(sparse, "count", 0);
    if (values.count > accessor->count)
        return gltf_fail(gltf, "has a sparse accessor with more changes than elements");
    if (!read_component_type(gltf, gltf_member(sparse, "indices"), &places.type) ||
        !locate(gltf, gltf_member(sparse, "indices"), &places) ||
        !locate(gltf, gltf_member(sparse, "values"), &values))
        return false;
    for (size_t i = 0, size = element_size(accessor); i < values.count; i++) {
        double place = -1;
        gltf_read(&places, i, &place, 1);
        if (!(place >= 0 && place < (double)accessor->count))
            return gltf_fail(gltf, "has a sparse accessor that changes an element it lacks");
        memcpy(data + (size_t)place * size, values.data + i * values.stride, size);
    }
    return true;
}

static bool read_shape(struct gltf *gltf, const json_t *entry, struct gltf_accessor *accessor) {
    static const struct {
        const char *name;
        int components;
    } shapes[] = {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}};
    *accessor =
        (struct gltf_accessor){.count = whole_or(entry, "count", SIZE_MAX),
                               .normalized = json_is_true(gltf_member(entry, "normalized"))};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
        if (strcmp(gltf_text(entry, "type"), shapes[i].name) == 0)
            accessor->components = shapes[i].components;
    if (!accessor->components || accessor->count == SIZE_MAX)
        return gltf_fail(gltf, "has an accessor with no valid type or count");
    return read_component_type(gltf, entry, &accessor->type);
}

static bool read_accessor(struct gltf *gltf, const json_t *entry, struct gltf_accessor *accessor) {
    const json_t *sparse = gltf_member(entry, "sparse");
    if (!read_shape(gltf, entry, accessor) ||
        (gltf_member(entry, "bufferView") && !locate(gltf, entry, accessor)))
        return false;
    if (accessor->data && !sparse)
        return true;
    /* With no buffer view, it starts as zeros. */
    size_t size = element_size(accessor);
    uint8_t *data =
        inventory_allocate_unpacked(gltf->builder->inventory, (uint64_t)accessor->count * size);
    if (!data)
        return false;
    for (size_t i = 0; accessor->data && i < accessor->count; i++)
        memcpy(data + i * size, accessor->data + i * accessor->stride, size);
    accessor->data = data;
    accessor->stride = size;
    return !sparse || apply_sparse(gltf, sparse, accessor, data);
}

bool gltf_load_accessor(struct gltf *gltf, const json_t *index, struct gltf_accessor *accessor) {
    *accessor = (struct gltf_accessor){0};
    if (!index)
        return true;
    const json_t *entry = gltf_entry(gltf, "accessors", index);
    if (!entry)
        return false;
    struct gltf_accessor *known = &gltf->accessors[gltf_whole(index)];
    if (!known->data && !read_accessor(gltf, entry, known))
        return false;
    *accessor = *known;
    return true;
}

void gltf_read(const struct gltf_accessor *accessor, size_t element, double *values, int count) {
    if (element >= accessor->count)
        return;
    const uint8_t *at = accessor->data + element * accessor->stride;
    for (int k = 0; k < count && k < accessor->components; k++) {
        values[k] = scalar_load(at + k * scalar_size(accessor->type), accessor->type);
        if (accessor->normalized)
            values[k] = fmax(values[k] / scalar_unit(accessor->type), -1);
    }
}
