#include "renderer/assembly/rays.h"

#include "renderer/base/math/noise.h"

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

/* The cell that holds a coordinate; -1 or `count` outside the grid. */
static int cell_at(float coordinate, int count) {
    return (int)clamp(coordinate + 1, 0, count + 1) - 1;
}

/* `p` is in cells and depth. Returns the number of rays tested. */
static int cast_at_triangle(const struct ray_grid *grid, const struct vec3 p[3], struct ray *rays) {
    struct vec3 low = lesser3(p[0], lesser3(p[1], p[2])),
                high = greater3(p[0], greater3(p[1], p[2]));
    struct vec3 first = sub3(p[1], p[0]), second = sub3(p[2], p[0]);
    double area = (double)first.x * second.y - (double)first.y * second.x;
    if (fabs(area) < 1e-7 || high.x < 0 || high.y < 0)
        return 0;
    int left = cell_at(greater(low.x, 0), grid->columns), tested = 0;
    int right = cell_at(lesser(high.x, grid->columns - 1), grid->columns);
    int top = cell_at(lesser(high.y, grid->rows - 1), grid->rows);
    double inverse = 1 / area;
    for (int y = cell_at(greater(low.y, 0), grid->rows); y <= top; y++)
        for (int x = left; x <= right; x++, tested++) {
            uint32_t jitter = hash_numbers(x, y, 1);
            double dx = x + (jitter & 0xffff) / 65536.0 - p[0].x;
            double dy = y + (jitter >> 16) / 65536.0 - p[0].y;
            double s = (dx * second.y - dy * second.x) * inverse;
            double t = (dy * first.x - dx * first.y) * inverse;
            if ((s >= 0) & (t >= 0) & (s + t < 1))
                add_crossing(&rays[y * grid->columns + x], p[0].z + s * first.z + t * second.z);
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

uint64_t rays_cast(const struct ray_grid *grid, const struct part_geometry *geometry,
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
            corners[k] = (struct vec3){(at.x - grid->u) * per_u, (at.y - grid->v) * per_v, at.z};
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
