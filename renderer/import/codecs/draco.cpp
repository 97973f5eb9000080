/* Draco meshes. The library has no C interface. */
#include "renderer/import/codecs/codecs.h"

#include <cstdio>
#include <new>
#include <stdexcept>

#include <draco/compression/decode.h>

namespace {

bool copy_indices(const draco::Mesh &mesh, const draco_sink &sink) {
    uint32_t *indices = sink.indices(sink.context, size_t{3} * mesh.num_faces());
    for (draco::FaceIndex face(0); indices && face < mesh.num_faces(); ++face)
        for (draco::PointIndex corner : mesh.face(face))
            *indices++ = corner.value();
    return indices != nullptr;
}

bool copy_values(draco::Mesh &mesh, draco_attribute wanted, size_t place, const draco_sink &sink) {
    int index = mesh.GetAttributeIdByUniqueId(wanted.id);
    if (index < 0)
        throw std::runtime_error("it lacks an attribute that the file names");
    draco::PointAttribute *attribute = mesh.attribute(index);
    attribute->set_normalized(false); // in glTF that is for the accessor to say
    float *values = sink.values(sink.context, place, mesh.num_points());
    for (draco::PointIndex point(0); values && point < mesh.num_points(); ++point) {
        if (!attribute->ConvertValue(attribute->mapped_index(point),
                                     static_cast<int8_t>(wanted.components), values))
            throw std::runtime_error("an attribute is too short");
        values += wanted.components;
    }
    return values != nullptr;
}

} // namespace

codec_result codecs_decode_draco(const uint8_t *data, size_t size,
                                 const draco_attribute *attributes, size_t count,
                                 const draco_sink *sink, char cause[CODEC_CAUSE_SIZE]) {
    try {
        draco::DecoderBuffer buffer;
        buffer.Init(reinterpret_cast<const char *>(data), size);
        draco::Mesh mesh;
        draco::Status status = draco::Decoder().DecodeBufferToGeometry(&buffer, &mesh);
        if (!status.ok())
            throw std::runtime_error(status.error_msg());
        bool copied = copy_indices(mesh, *sink);
        for (size_t i = 0; copied && i < count; i++)
            copied = copy_values(mesh, attributes[i], i, *sink);
        return copied ? CODEC_DONE : CODEC_STOPPED;
    } catch (const std::bad_alloc &) {
        return CODEC_NO_MEMORY;
    } catch (const std::exception &fault) {
        std::snprintf(cause, CODEC_CAUSE_SIZE, "%s", fault.what());
        return CODEC_DAMAGED;
    }
}
