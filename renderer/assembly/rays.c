#include "renderer/assembly/rays.h"

#include "renderer/base/math/noise.h"
#include "renderer/view/visible/rasterizer.h"

static void add_crossing(struct ray *ray, float depth) {
    if (ray->count == MAX_CROSSINGS) {
        ray->depths[0] = lesser(ray->depths[0], depth);
        ray->depths[MAX_CROSSINGS - 1] = greater(ray->depths[MAX_CROSSINGS - 1], depth);
        return;
    }
    int at = ray->count++;
    for (; at > 0 && ray->depths[at - 1] > depth; at--)
        ray->depths[at] = ray->depths[at - 1];
    ray->depths[at] = depth;
}

/* In cells. A ray lies within half a cell of its cell's centre; the rest allows for rounding. */
static const float RAY_REACH = 0.55f;

/* The corners are in cells, from the first one's centre, and depth. Returns the rays tested. */
INLINE int cast_at_triangle(const struct ray_grid *grid, const struct vec3 corners[3],
                            struct ray *rays) {
    struct raster_triangle triangle = raster_triangle_of(corners);
    struct raster_scan scan =
        raster_scan_of(&triangle, (struct rect){0, 0, grid->columns, grid->rows}, RAY_REACH, 0);
    if (!triangle.has_area || scan.least_x > scan.most_x)
        return 0;
    int tested = 0;
    for (struct raster_spans spans; raster_next_spans(&scan, &spans);)
        for (struct raster_span span; raster_next_span(&spans, &span);) {
            for (int x = span.first; x <= span.last; x++, tested++) {
                uint32_t jitter = hash_numbers(x, span.y, 1);
                struct vec2 at = {x - 0.5f + (jitter & 0xffff) / 65536.0f,
                                  span.y - 0.5f + (jitter >> 16) / 65536.0f};
                if (raster_triangle_holds(&triangle, at))
                    add_crossing(&rays[span.y * grid->columns + x],
                                 clamp(RASTER_DEPTH(&triangle, at.x, at.y), triangle.low.z,
                                       triangle.high.z));
            }
        }
    return tested;
}

static bool meets_grid(const struct ray_grid *grid, const struct bounds *box) {
    struct point middle = bounds_middle(box);
    double half_u = grid->columns * grid->cell_u / 2, half_v = grid->rows * grid->cell_v / 2;
    return fabs(point_dot(middle, grid->basis.u) - grid->u - half_u) <=
               half_u + bounds_reach(box, grid->basis.u) &&
           fabs(point_dot(middle, grid->basis.v) - grid->v - half_v) <=
               half_v + bounds_reach(box, grid->basis.v);
}

SIMD_CLONES uint64_t rays_cast(const struct ray_grid *grid, const struct part_geometry *geometry,
                               struct ray *rays) {
    uint64_t work = (uint64_t)grid->columns * grid->rows;
    for (uint64_t i = 0; i < work; i++)
        rays[i].count = 0;
    double per_u = 1 / grid->cell_u, per_v = 1 / grid->cell_v;
    for (size_t i = 0; i < geometry->triangle_count; i++, work += 4) {
        if (i % CHUNK_TRIANGLES == 0 && !meets_grid(grid, &geometry->chunks[i / CHUNK_TRIANGLES])) {
            i += CHUNK_TRIANGLES - 1;
            continue;
        }
        struct vec3 corners[3];
        for (int k = 0; k < 3; k++) {
            struct point at =
                basis_coordinates(&grid->basis, part_geometry_corner(geometry, 3 * i + k));
            corners[k] =
                (struct vec3){(at.x - grid->u) * per_u - 0.5, (at.y - grid->v) * per_v - 0.5, at.z};
        }
        work += cast_at_triangle(grid, corners, rays);
    }
    return work;
}

struct bounds part_geometry_extent(const struct part_geometry *geometry,
                                   const struct basis *basis) {
    struct bounds extent = EMPTY_BOUNDS;
    for (size_t i = 0; i < (size_t)3 * geometry->triangle_count; i++)
        bounds_add(&extent, basis_coordinates(basis, part_geometry_corner(geometry, i)));
    return extent;
}
