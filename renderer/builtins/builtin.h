/* The models that need no file. Thread-safe. */
#ifndef INKPOT_BUILTINS_BUILTIN_H
#define INKPOT_BUILTINS_BUILTIN_H

#include "renderer/base/enums.h"
#include "renderer/geometry/tessellate.h"

// clang-format off
#define BUILTIN_LIST(X) \
    X(BUILTIN_TEAPOT, "teapot") X(BUILTIN_TEAPOT28, "teapot28") X(BUILTIN_SPHERE, "sphere") \
    X(BUILTIN_TORUS, "torus") X(BUILTIN_CUBE, "cube") X(BUILTIN_GEARBOX, "gearbox")
// clang-format on
enum builtin { BUILTIN_LIST(ENUMERATOR) BUILTIN_COUNT };

/* Always triangles, with curved surfaces divided as `fineness` asks. */
struct model *builtin_create(enum builtin builtin, struct fineness fineness,
                             const struct limits *limits, struct error *error);

#endif
