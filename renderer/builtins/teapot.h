/* Martin Newell's teapot (University of Utah, 1975). */
#ifndef INKPOT_BUILTINS_TEAPOT_H
#define INKPOT_BUILTINS_TEAPOT_H

#include "renderer/geometry/model.h"

/* The bottom, which the original lacked, is the last four. */
enum { TEAPOT_PATCHES = 32, TEAPOT_PATCHES_WITHOUT_BOTTOM = 28 };

/* It stands on z = 0 with its spout towards +x. */
void teapot_patches(struct patch patches[TEAPOT_PATCHES]);

#endif
