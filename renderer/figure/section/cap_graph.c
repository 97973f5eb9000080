#include "renderer/figure/section/cap_graph.h"

#include <stdlib.h>

#include "renderer/base/math/bounds.h"
#include "renderer/base/pair_map.h"
#include "renderer/figure/section/tuning.h"

struct cap_grid {
    struct task *task;
    uint32_t *cells; /* the latest bodies in each, newest first */
    struct pair_map known;
    cap_links *links;
};

static void enter_cell(struct cap_grid *grid, int x, int y, uint32_t body) {
    const int depth = section_tuning.most_caps_in_a_cell;
    uint32_t *cell = &grid->cells[((size_t)y * section_tuning.cap_grid + x) * depth];
    if (cell[0] == body)
        return;
    for (int i = depth - 1; i >= 0; i--) {
        if (cell[i] != NO_INDEX && pair_map_get(&grid->known, cell[i], body) == NO_INDEX) {
            *pair_map_at(grid->task, &grid->known, cell[i], body) = 0;
            LIST_ADD(grid->task, *grid->links, (struct cap_link){cell[i], body});
        }
        cell[i] = i ? cell[i - 1] : body;
    }
}

static int cell_at(double coordinate) {
    return (int)fmin(fmax(coordinate, 0), section_tuning.cap_grid - 1);
}

/* Enters every cell within half a cell of a triangle, so that caps which only touch share one. */
static void enter_triangle(struct cap_grid *grid, const struct point p[3], uint32_t body) {
    int last_row = cell_at(fmax(p[0].y, fmax(p[1].y, p[2].y)) + 0.5);
    for (int y = cell_at(fmin(p[0].y, fmin(p[1].y, p[2].y)) - 0.5); y <= last_row; y++) {
        double left = INFINITY, right = -INFINITY;
        for (int i = 0; i < 6; i++) { /* both ends of each side, clipped to the row */
            struct point a = p[i / 2], b = p[(i / 2 + 1 + i % 2) % 3];
            double level = fmin(fmax(a.y, y - 0.5), y + 1.5);
            double t = level == a.y ? 0 : (level - a.y) / (b.y - a.y);
            if (t >= 0 && t <= 1) {
                left = fmin(left, a.x + t * (b.x - a.x));
                right = fmax(right, a.x + t * (b.x - a.x));
            }
        }
        for (int x = cell_at(left - 0.5), last = cell_at(right + 0.5); x <= last; x++) {
            enter_cell(grid, x, y, body);
            task_spend(grid->task, 4);
        }
    }
}

void caps_link(struct task *task, const struct cap_triangle *triangles, size_t count,
               struct point normal, cap_links *links) {
    const size_t size = section_tuning.cap_grid;
    struct basis basis = basis_about(normal);
    struct bounds bounds = EMPTY_BOUNDS;
    for (size_t i = 0; i < 3 * count; i++)
        bounds_add(&bounds, basis_coordinates(&basis, triangles[i / 3].corners[i % 3]));
    double scale = size / fmax(bounds.max[0] - bounds.min[0], bounds.max[1] - bounds.min[1]);
    struct cap_grid grid = {
        task, task_unset_indices(task, size * size * section_tuning.most_caps_in_a_cell),
        .links = links};
    for (size_t i = 0; i < count; i++) {
        struct point corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = point_scale(
                point_sub(basis_coordinates(&basis, triangles[i].corners[k]), point_of(bounds.min)),
                scale);
        enter_triangle(&grid, corners, triangles[i].body);
    }
    pool_free(grid.cells);
    pair_map_finish(&grid.known);
}

static int compare_nodes(uint32_t a, uint32_t b, const double *areas) {
    if (areas[a] != areas[b])
        return areas[a] > areas[b] ? -1 : 1;
    return (a > b) - (a < b);
}

static int by_smaller_node(const void *a, const void *b, void *areas) {
    return compare_nodes(((const struct cap_link *)a)->b, ((const struct cap_link *)b)->b, areas);
}

static uint32_t free_colour(uint64_t taken, bool rising) {
    uint32_t colour = 0;
    while (rising && colour < 63 && taken >> colour)
        colour++;
    if (colour >= section_tuning.cap_levels)
        colour = 0;
    while (colour < 63 && taken >> colour & 1)
        colour++;
    return colour;
}

uint32_t *caps_colour(struct task *task, const cap_links *links, const double *areas,
                      uint32_t count, bool rising) {
    struct cap_link *sorted = task_alloc(task, links->count, sizeof *sorted);
    for (size_t i = 0; i < links->count; i++) {
        struct cap_link link = links->items[i];
        sorted[i] =
            compare_nodes(link.a, link.b, areas) < 0 ? link : (struct cap_link){link.b, link.a};
    }
    qsort_r(sorted, links->count, sizeof *sorted, by_smaller_node, (void *)areas);
    uint32_t *colours = task_zeroed(task, count, sizeof *colours);
    uint64_t taken = 0;
    for (size_t i = 0; i < links->count; i++) {
        if (i > 0 && sorted[i].b != sorted[i - 1].b)
            taken = 0;
        if (sorted[i].a != sorted[i].b)
            taken |= (uint64_t)1 << colours[sorted[i].a];
        colours[sorted[i].b] = free_colour(taken, rising);
    }
    pool_free(sorted);
    return colours;
}
