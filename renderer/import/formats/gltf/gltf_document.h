/* An open glTF 2.0 file, and what has been loaded of it. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_DOCUMENT_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_DOCUMENT_H

#include <jansson.h>

#include "renderer/import/builder/placement.h"
#include "renderer/import/input/bytes.h"

/* A componentType is this plus an enum scalar. */
enum { GLTF_FIRST_COMPONENT_TYPE = 5120 };

/* Elements whose every byte has been checked to lie within their buffer. */
struct gltf_accessor {
    const uint8_t *data; /* NULL for an accessor that is absent */
    size_t count, stride;
    enum scalar type;
    int components;
    bool normalized;
};

/* What is drawn of one mesh primitive. Two sets of joints give a vertex eight. */
enum gltf_attribute {
    GLTF_POSITION,
    GLTF_NORMAL,
    GLTF_UV,
    GLTF_COLOR,
    GLTF_JOINTS,
    GLTF_WEIGHTS,
    GLTF_MORE_JOINTS,
    GLTF_MORE_WEIGHTS,
    GLTF_ATTRIBUTE_COUNT
};

struct gltf_primitive {
    struct gltf_accessor attributes[GLTF_ATTRIBUTE_COUNT], indices;
};

struct gltf_material {
    uint32_t index; /* in the builder */
    int uv_set;
    double uv_transform[2][3];
};

/* The arrays match the file's own, and each entry is filled in when it is first needed. */
struct gltf {
    struct model_builder *builder;
    json_t *root;
    struct file binary_chunk;
    struct file *buffers, *views, *images;
    struct gltf_accessor *accessors;
    struct gltf_material *materials;
    struct gltf_primitive **decompressed; /* by buffer view */
};

#endif
