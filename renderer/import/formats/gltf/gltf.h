/* What the parts of the glTF 2.0 reader share. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_H

#include <jansson.h>

#include "renderer/import/builder/placement.h"
#include "renderer/import/input/bytes.h"

enum { GLB_MAGIC = 0x46546c67, GLB_JSON = 0x4e4f534a, GLB_BINARY = 0x004e4942 };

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

/* The value at a path such as "extensions.KHR_texture_transform", or NULL. */
const json_t *gltf_member(const json_t *object, const char *path);
double gltf_number(const json_t *object, const char *path, double fallback);
/* Replaces as many of `values` as the array at the path has. */
void gltf_numbers(const json_t *object, const char *path, double *values, size_t count);
/* "" if there is none. */
const char *gltf_text(const json_t *object, const char *path);
/* SIZE_MAX for anything but a whole number that can index or measure an array. */
size_t gltf_whole(const json_t *value);
/* The "count" of the accessor that `index` names; 0 if it has none. */
size_t gltf_declared_count(const struct gltf *gltf, const json_t *index);
/* The entry of a top-level list that `index` names. NULL, with the error set, if there is none. */
const json_t *gltf_entry(const struct gltf *gltf, const char *list, const json_t *index);
/* Sets the error and returns false. */
bool gltf_fail(const struct gltf *gltf, const char *format, ...) PRINTF_LIKE(2);

bool gltf_is_data_uri(const char *uri);
/* Decodes a data URI; for any other, gives a file with a name and no data. */
bool gltf_load_uri(struct gltf *gltf, const char *uri, struct file *file);
bool gltf_load_view(struct gltf *gltf, const json_t *index, struct file *view);
/* `index` may be NULL, for an accessor that is absent. */
bool gltf_load_accessor(struct gltf *gltf, const json_t *index, struct gltf_accessor *accessor);
/* Replaces as many of `values` as the element has; none if there is no such element. */
void gltf_read(const struct gltf_accessor *accessor, size_t element, double *values, int count);

/* `index` may be NULL, for the default material. */
bool gltf_load_material(struct gltf *gltf, const json_t *index, struct gltf_material *material);
double gltf_linear_to_srgb(double value);

/* Loads the indices, and those of the attributes named that are in the primitive's stream. */
bool gltf_load_draco(struct gltf *gltf, const json_t *primitive,
                     const char *const names[GLTF_ATTRIBUTE_COUNT], struct gltf_primitive *loaded);

/* Where one copy of a mesh goes. */
struct gltf_pose {
    struct affine matrix;
    const struct affine *joints; /* for a skinned mesh */
    size_t joint_count;
    const json_t *morph_weights;
};

/* From the counts that the file declares, without loading anything. */
uint64_t gltf_count_triangles(const struct gltf *gltf, const json_t *mesh);
bool gltf_add_mesh(struct gltf *gltf, const json_t *mesh, const struct gltf_pose *pose);
bool gltf_add_scene(struct gltf *gltf);

#endif
