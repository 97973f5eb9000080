/* Casts a grid of parallel rays through a part, and keeps every crossing. */
#ifndef INKPOT_ASSEMBLY_RAYS_H
#define INKPOT_ASSEMBLY_RAYS_H

#include "renderer/assembly/part_geometry.h"
#include "renderer/base/math/bounds.h"

enum { MAX_CROSSINGS = 15 };

/* Rays run along w. Each lies somewhere in its cell, so that no thin wall falls between rows. */
struct ray_grid {
    struct basis basis;
    double u, v, cell_u, cell_v; /* the first cell's corner, and the cells' size */
    int columns, rows;
};

/* Depths rise. Past MAX_CROSSINGS, the first and the last are still right. */
struct ray {
    int count;
    float depths[MAX_CROSSINGS];
};

/* Fills `rays` row by row, and returns the work that it took. */
uint64_t rays_cast(const struct ray_grid *grid, const struct part_geometry *geometry,
                   struct ray *rays);

/* The bounds of a part's (u, v, w). */
struct bounds part_geometry_extent(const struct part_geometry *geometry, const struct basis *basis);

#endif
