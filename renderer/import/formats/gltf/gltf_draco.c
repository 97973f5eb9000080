#include "renderer/import/formats/gltf/gltf_draco.h"

#include "renderer/import/codecs/library.h"
#include "renderer/import/formats/gltf/gltf_data.h"
#include "renderer/import/formats/gltf/gltf_json.h"

/* The attributes of one primitive that are in its stream. */
struct stream {
    struct model_builder *builder;
    size_t count;
    struct draco_attribute wanted[GLTF_ATTRIBUTE_COUNT];
    struct gltf_accessor *accessors[GLTF_ATTRIBUTE_COUNT], *indices;
    float *values[GLTF_ATTRIBUTE_COUNT];
    double units[GLTF_ATTRIBUTE_COUNT]; /* the value that stands for 1 */
};

static void want(struct stream *stream, size_t id, const json_t *declared, bool is_color,
                 struct gltf_accessor *accessor) {
    const char *shape = gltf_text(declared, "type");
    int components = !strcmp(shape, "VEC4") ? 4 : !strcmp(shape, "VEC2") ? 2 : 3;
    size_t type = gltf_whole(gltf_member(declared, "componentType")) - GLTF_FIRST_COMPONENT_TYPE;
    bool normalized = is_color || json_is_true(gltf_member(declared, "normalized"));
    stream->wanted[stream->count] = (struct draco_attribute){(uint32_t)id, components};
    stream->units[stream->count] = normalized && type < SCALAR_FLOAT ? scalar_unit(type) : 1;
    stream->accessors[stream->count++] = accessor;
}

static bool describe(struct gltf *gltf, const json_t *primitive, const char *const *names,
                     struct gltf_primitive *decoded, struct stream *stream) {
    const json_t *ids = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.attributes");
    for (int i = 0; i < GLTF_ATTRIBUTE_COUNT; i++) {
        const json_t *index = gltf_member(gltf_member(primitive, "attributes"), names[i]);
        size_t id = gltf_whole(gltf_member(ids, names[i]));
        if (index && id != SIZE_MAX) {
            const json_t *declared = gltf_entry(gltf, "accessors", index);
            if (!declared)
                return false;
            want(stream, id, declared, i == GLTF_COLOR, &decoded->attributes[i]);
        } else if (i == GLTF_POSITION) {
            return gltf_fail(gltf, "has Draco data with no positions");
        }
    }
    return true;
}

static uint32_t *room_for_indices(void *context, size_t count) {
    const struct stream *stream = context;
    struct model_builder *builder = stream->builder;
    if (!limits_check_triangles(builder->limits, count / 3, builder->error))
        return NULL;
    uint32_t *indices = inventory_allocate_unpacked(builder->inventory, count * sizeof *indices);
    *stream->indices = (struct gltf_accessor){
        (const uint8_t *)indices, count, sizeof *indices, SCALAR_UINT32, 1, false};
    return indices;
}

static float *room_for_values(void *context, size_t place, size_t vertex_count) {
    struct stream *stream = context;
    int components = stream->wanted[place].components;
    size_t stride = components * sizeof(float);
    float *values = inventory_allocate_unpacked(stream->builder->inventory, vertex_count * stride);
    *stream->accessors[place] = (struct gltf_accessor){
        (const uint8_t *)values, vertex_count, stride, SCALAR_FLOAT, components, false};
    return stream->values[place] = values;
}

/* Some encoders store fractions as floats, though the accessor says that they are integers. */
static void normalize(float *values, size_t count, double unit) {
    bool whole = unit != 1;
    for (size_t i = 0; whole && i < count; i++)
        whole = values[i] == floorf(values[i]);
    for (size_t i = 0; whole && i < count; i++)
        values[i] /= (float)unit;
}

static bool decode(struct gltf *gltf, const struct file *bytes, struct stream *stream) {
    const struct codecs_module *codecs = codecs_library("Draco data", gltf->builder->error);
    if (!codecs)
        return false;
    char cause[CODEC_CAUSE_SIZE];
    const struct draco_sink sink = {stream, room_for_indices, room_for_values};
    enum codec_result result =
        codecs->decode_draco(bytes->data, bytes->size, stream->wanted, stream->count, &sink, cause);
    if (result == CODEC_NO_MEMORY)
        return error_no_memory(gltf->builder->error);
    if (result == CODEC_DAMAGED)
        return gltf_fail(gltf, "has Draco data that is truncated or damaged (%s)", cause);
    for (size_t i = 0; result == CODEC_DONE && i < stream->count; i++)
        normalize(stream->values[i], stream->accessors[i]->count * stream->wanted[i].components,
                  stream->units[i]);
    return result == CODEC_DONE;
}

bool gltf_load_draco(struct gltf *gltf, const json_t *primitive,
                     const char *const names[GLTF_ATTRIBUTE_COUNT], struct gltf_primitive *loaded) {
    const json_t *view = gltf_member(primitive, "extensions.KHR_draco_mesh_compression.bufferView");
    struct file bytes;
    if (!gltf_load_view(gltf, view, &bytes))
        return false;
    struct gltf_primitive **known = &gltf->decompressed[gltf_whole(view)];
    if (!*known) {
        *known = inventory_allocate(gltf->builder->inventory, sizeof **known);
        if (!*known)
            return false;
        struct stream stream = {.builder = gltf->builder, .indices = &(*known)->indices};
        if (!describe(gltf, primitive, names, *known, &stream) || !decode(gltf, &bytes, &stream))
            return false;
    }
    *loaded = **known;
    return true;
}
