/* Bézier patches to triangles. Thread-safe. */
#ifndef INKPOT_GEOMETRY_TESSELLATE_H
#define INKPOT_GEOMETRY_TESSELLATE_H

#include "renderer/base/limits.h"
#include "renderer/geometry/fineness.h"
#include "renderer/geometry/model.h"

/*
 * A triangle model of `source`'s patches, with exact normals and each patch's (u, v). Neighbours
 * get bit-identical positions along a shared edge. Too many triangles are refused before any is
 * made.
 */
struct model *tessellate(const struct model *source, struct fineness fineness,
                         const struct limits *limits, struct error *error);

#endif
