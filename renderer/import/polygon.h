/* Polygons to triangles, by clipping ears (Meisters, "Polygons have ears", 1975). */
#ifndef INKPOT_IMPORT_POLYGON_H
#define INKPOT_IMPORT_POLYGON_H

#include "renderer/import/draft.h"

/*
 * Adds count - 2 triangles, wound as the polygon is. It may be concave, somewhat bent, or have
 * holes joined to its rim by a slit.
 */
bool polygon_triangulate(struct draft *draft, const uint32_t *vertices, size_t count);

#endif
