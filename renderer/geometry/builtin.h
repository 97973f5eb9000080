/* The models that need no file. Thread-safe. */
#ifndef INKPOT_GEOMETRY_BUILTIN_H
#define INKPOT_GEOMETRY_BUILTIN_H

#include "renderer/geometry/tessellate.h"

enum builtin {
    BUILTIN_TEAPOT,
    BUILTIN_TEAPOT28,
    BUILTIN_SPHERE,
    BUILTIN_TORUS,
    BUILTIN_CUBE,
    BUILTIN_GEARBOX,
    BUILTIN_COUNT,
};

/* Always triangles, with curved surfaces divided as `fineness` asks. */
struct model *builtin_create(enum builtin builtin, struct fineness fineness,
                             const struct limits *limits, struct error *error);

#endif
