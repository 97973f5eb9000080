/* A model format. To add one, define it in a file of its own and name it in MODEL_FORMATS. */
#ifndef INKPOT_IMPORT_FORMATS_FORMAT_H
#define INKPOT_IMPORT_FORMATS_FORMAT_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/input/references.h"

struct format {
    const char *name;       /* as a model's facts give it */
    const char *extensions; /* optional, with spaces between: where to look first in a zip */
    int priority;           /* of several models in a zip, the highest is drawn */
    bool is_cad;            /* in a zip, any mesh is drawn in preference */
    bool is_text;           /* its functions get the file as UTF-8, with no byte-order mark */
    bool z_up;
    bool (*recognise)(const struct file *file);
    bool (*read)(struct model_builder *builder, const struct file *file);
    /* Optional. It lists what it can: `read` is the one to report a file's faults. */
    void (*list_references)(struct inventory *inventory, const struct file *file,
                            struct references *references);
};

/* In the order they are tried: the most reliable signatures first. */
#define MODEL_FORMATS(X) \
    X(glb)               \
    X(binary_stl)        \
    X(binary_fbx)        \
    X(ply)               \
    X(step)              \
    X(iges)              \
    X(gltf)              \
    X(collada)           \
    X(text_fbx)          \
    X(text_stl)          \
    X(off)               \
    X(obj)               \
    X(patches)           \
    X(missized_binary_stl)

#define X(name) extern const struct format name##_format;
MODEL_FORMATS(X)
#undef X

/* It is a zip, so it is known by the members that the zip adds to the inventory. */
extern const struct format threemf_format;

#endif
