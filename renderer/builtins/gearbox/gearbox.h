/* A two-stage spur gear reducer with its cover off: our own model, in many parts and materials. */
#ifndef INKPOT_BUILTINS_GEARBOX_GEARBOX_H
#define INKPOT_BUILTINS_GEARBOX_GEARBOX_H

#include "renderer/geometry/tessellate.h"

struct model *gearbox_create(struct fineness fineness, const struct limits *limits,
                             struct error *error);

#endif
