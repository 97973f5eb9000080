#include "renderer/polygon/triangulate.h"

#include <math.h>
#include <stdlib.h>

#include "renderer/base/math/noise.h"
#include "renderer/polygon/delaunay.h"

struct grid_point {
    uint64_t order;
    int32_t x, y;
    uint32_t index;
};

static int compare_order(const void *a, const void *b) {
    const struct grid_point *left = a, *right = b;
    if (left->order != right->order)
        return left->order < right->order ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

/*
 * A biased randomised insertion order (Amenta, Choi and Rote, 2003): random rounds that double in
 * size keep flips few, and Morton order within a round keeps walks short.
 */
static uint64_t insertion_order(struct grid_point point) {
    uint64_t round = 31;
    for (uint32_t coins = hash_numbers(point.index, 1, 2); coins & 1 && round > 0; coins >>= 1)
        round--;
    uint64_t order = round;
    for (int bit = GRID_BITS; bit >= 0; bit--)
        order = order << 2 | (point.x >> bit & 1) << 1 | (point.y >> bit & 1);
    return order;
}

/* The points on the grid, in the order to insert them; NULL if they span no finite area. */
static struct grid_point *snap(struct task *task, const struct polygon_point *points,
                               size_t count) {
    struct polygon_point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(points[i].x + points[i].y))
            return NULL;
        low = (struct polygon_point){fmin(low.x, points[i].x), fmin(low.y, points[i].y)};
        high = (struct polygon_point){fmax(high.x, points[i].x), fmax(high.y, points[i].y)};
    }
    double size = fmax(high.x - low.x, high.y - low.y);
    if (!(size > 0 && isfinite(size)))
        return NULL;
    int shift = GRID_BITS - 1 - ilogb(size); /* a power of two keeps round numbers exact */
    struct grid_point *grid = task_alloc(task, count, sizeof *grid);
    for (size_t i = 0; i < count; i++) {
        grid[i] = (struct grid_point){.x = lround(ldexp(points[i].x - low.x, shift)),
                                      .y = lround(ldexp(points[i].y - low.y, shift)),
                                      .index = i};
        grid[i].order = insertion_order(grid[i]);
    }
    qsort(grid, count, sizeof *grid, compare_order);
    return grid;
}

/* In random order, since a contour's own can make each edge undo the flips of the last. */
static void add_segments(struct delaunay *mesh, const struct polygon_edge *edges, size_t count,
                         const uint32_t *vertices) {
    uint32_t *order = task_zeroed(mesh->task, count, sizeof *order);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = hash_numbers(i, 3, 4) % (i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    for (size_t i = 0; i < count; i++)
        delaunay_add_segment(mesh, vertices[edges[order[i]].from], vertices[edges[order[i]].to]);
    pool_free(order);
}

/* Floods inwards from the enclosing triangle, and keeps the triangles that are wound round. */
static struct triangulation fill(const struct delaunay *mesh, const uint32_t *points) {
    struct task *task = mesh->task;
    struct triangulation filled = {task_alloc(task, mesh->edge_count, sizeof(uint32_t)), 0};
    struct visit {
        uint32_t edge;
        int32_t winding;
    } *stack = task_alloc(task, mesh->edge_count, sizeof *stack);
    bool *seen = task_zeroed(task, mesh->edge_count, sizeof *seen);
    size_t depth = 0;
    for (stack[depth++] = (struct visit){0, 0}; depth > 0;) {
        struct visit visit = stack[--depth];
        if (seen[visit.edge] || mesh->edges[visit.edge].next == NO_INDEX)
            continue;
        bool inside = visit.winding != 0;
        for (uint32_t i = 0, edge = visit.edge; i < 3; i++, edge = mesh->edges[edge].next) {
            uint32_t point = points[mesh->edges[edge].origin];
            seen[edge] = true;
            inside &= point != NO_INDEX;
            filled.corners[3 * filled.count + i] = point;
            if (!seen[edge ^ 1])
                stack[depth++] =
                    (struct visit){edge ^ 1, visit.winding - mesh->edges[edge].winding};
        }
        filled.count += inside;
    }
    pool_free(stack);
    pool_free(seen);
    return filled;
}

struct triangulation triangulate(struct task *task, const struct polygon_point *points,
                                 size_t point_count, const struct polygon_edge *edges,
                                 size_t edge_count) {
    struct grid_point *grid = snap(task, points, point_count);
    if (!grid)
        return (struct triangulation){0};
    struct delaunay mesh;
    delaunay_init(&mesh, task, point_count);
    uint32_t *vertex_of_point = task_alloc(task, point_count, sizeof(uint32_t));
    uint32_t *point_of_vertex = task_unset_indices(task, point_count + 3);
    for (size_t i = 0; i < point_count; i++) {
        uint32_t vertex = delaunay_add_point(&mesh, grid[i].x, grid[i].y);
        vertex_of_point[grid[i].index] = vertex;
        if (grid[i].index < point_of_vertex[vertex])
            point_of_vertex[vertex] = grid[i].index;
    }
    add_segments(&mesh, edges, edge_count, vertex_of_point);
    struct triangulation filled = fill(&mesh, point_of_vertex);
    delaunay_finish(&mesh);
    pool_free(grid);
    pool_free(vertex_of_point);
    pool_free(point_of_vertex);
    return filled;
}
