/* Bézier patches to triangles. Thread-safe. */
#ifndef INKPOT_GEOMETRY_TESSELLATE_H
#define INKPOT_GEOMETRY_TESSELLATE_H

#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"

/* Joining patches takes about 1.5 kB for each, however few triangles it gives. */
enum { MAX_PATCHES = 200000 };

struct fineness {
    int segments;     /* above 0: that many a patch side */
    double tolerance; /* otherwise: the furthest a triangle may stray, in model units */
};

/*
 * A triangle model of `source`'s patches, with exact normals and each patch's (u, v). Neighbours
 * get bit-identical positions along a shared edge. Too many triangles are refused before any is
 * made.
 */
struct model *tessellate(const struct model *source, struct fineness fineness,
                         const struct limits *limits, struct error *error);

#endif
