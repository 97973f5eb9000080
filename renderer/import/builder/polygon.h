/* The polygons of a file to triangles. */
#ifndef INKPOT_IMPORT_BUILDER_POLYGON_H
#define INKPOT_IMPORT_BUILDER_POLYGON_H

#include "renderer/base/error.h"
#include "renderer/import/builder/vertex.h"

struct polygon {
    const struct builder_vertex *vertices;
    const uint32_t *indices; /* into `vertices`, in order round the polygon */
    size_t count;
    /* Takes each triangle, or sets the error and returns false. */
    bool (*emit)(void *context, const uint32_t triangle[3]);
    void *context;
};

/*
 * Emits triangles wound as the polygon is. It may be concave, not quite planar, or have
 * holes joined to its outline by a bridge edge. A hole that is bridged from the first corner may
 * run either way round.
 */
bool polygon_triangulate(const struct polygon *polygon, struct error *error);

#endif
