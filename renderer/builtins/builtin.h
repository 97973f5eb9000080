/* The models that need no file. Thread-safe. */
#ifndef INKPOT_BUILTINS_BUILTIN_H
#define INKPOT_BUILTINS_BUILTIN_H

#include "renderer/base/enums.h"
#include "renderer/geometry/tessellate.h"

/* Always triangles, with curved surfaces divided as `fineness` asks. */
struct model *builtin_create(enum builtin builtin, struct fineness fineness,
                             const struct limits *limits, struct error *error);

#endif
