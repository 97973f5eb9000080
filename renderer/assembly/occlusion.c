#include "renderer/assembly/occlusion.h"

#include "renderer/assembly/tuning.h"

/* Cells across the map. It wraps round, which only a figure of over eight radii can notice. */
enum { MAP_SIZE = 512 };

struct fragment {
    int16_t x, y;
    float nearness;
};

typedef LIST(struct fragment) footprint;

struct occlusion_map {
    struct blocking *graph;
    struct basis view;
    footprint *footprints; /* by part */
    uint32_t generation;   /* cells of an earlier one are empty */
    struct map_cell {
        uint32_t generation, part;
        float nearness;
    } cells[MAP_SIZE * MAP_SIZE];
};

static footprint find_footprint(const struct occlusion_map *map,
                                const struct part_geometry *geometry) {
    struct task *task = map->graph->task;
    const double scale = figure_tuning.cells_per_radius;
    struct bounds extent = part_geometry_extent(geometry, &map->view);
    int left = floor(extent.min[0] * scale), bottom = floor(extent.min[1] * scale);
    struct ray_grid grid = {map->view,
                            left / scale,
                            bottom / scale,
                            1 / scale,
                            1 / scale,
                            (int)(extent.max[0] * scale - left) + 1,
                            (int)(extent.max[1] * scale - bottom) + 1};
    struct ray *rays = task_alloc(task, (size_t)grid.columns * grid.rows, sizeof *rays);
    task_spend(task, rays_cast(&grid, geometry, rays));
    footprint fragments = {0};
    for (int i = 0; i < grid.columns * grid.rows; i++)
        if (rays[i].count)
            LIST_ADD(task, fragments,
                     (struct fragment){left + i % grid.columns, bottom + i / grid.columns,
                                       rays[i].depths[rays[i].count - 1]});
    if (fragments.count == 0)
        LIST_ADD(task, fragments, (struct fragment){left, bottom, extent.max[2]});
    pool_free(rays);
    return fragments;
}

struct occlusion_map *occlusion_create(struct blocking *graph, struct point to_viewer) {
    struct occlusion_map *map = task_zeroed(graph->task, 1, sizeof *map);
    map->graph = graph;
    map->view = basis_about(to_viewer);
    map->generation = 1;
    map->footprints = task_zeroed(graph->task, graph->count, sizeof *map->footprints);
    for (uint32_t i = 0; i < graph->count; i++)
        if (graph->parts[i].geometry.triangle_count)
            map->footprints[i] = find_footprint(map, &graph->parts[i].geometry);
    return map;
}

void occlusion_destroy(struct occlusion_map *map) {
    for (uint32_t i = 0; i < map->graph->count; i++)
        pool_free(map->footprints[i].items);
    pool_free(map->footprints);
    pool_free(map);
}

void occlusion_clear(struct occlusion_map *map) {
    map->generation++;
}

static struct fragment shift_of(const struct occlusion_map *map, struct point offset) {
    struct point shift = basis_coordinates(&map->view, offset);
    return (struct fragment){lround(shift.x * figure_tuning.cells_per_radius) % MAP_SIZE,
                             lround(shift.y * figure_tuning.cells_per_radius) % MAP_SIZE, shift.z};
}

static size_t cell_of(struct fragment fragment, struct fragment shift) {
    return (unsigned)(fragment.y + shift.y) % MAP_SIZE * MAP_SIZE +
           (unsigned)(fragment.x + shift.x) % MAP_SIZE;
}

void occlusion_draw(struct occlusion_map *map, uint32_t part, struct point offset) {
    const footprint *own = &map->footprints[part];
    struct fragment shift = shift_of(map, offset);
    for (size_t i = 0; i < own->count; i++) {
        struct map_cell *cell = &map->cells[cell_of(own->items[i], shift)];
        float nearness = own->items[i].nearness + shift.nearness;
        if (cell->generation != map->generation || nearness > cell->nearness)
            *cell = (struct map_cell){map->generation, part, nearness};
    }
    task_spend(map->graph->task, own->count);
}

double occlusion_cost(const struct occlusion_map *map, uint32_t part, struct point offset) {
    const footprint *own = &map->footprints[part];
    struct fragment shift = shift_of(map, offset);
    double cost = 0, share = 1.0 / own->count;
    for (size_t i = 0; i < own->count; i++) {
        const struct map_cell *cell = &map->cells[cell_of(own->items[i], shift)];
        if (cell->generation != map->generation)
            continue;
        if (own->items[i].nearness + shift.nearness < cell->nearness)
            cost += share;
        else
            cost += 1.0 / map->footprints[cell->part].count + figure_tuning.clutter_cost * share;
    }
    task_spend(map->graph->task, own->count);
    return cost;
}
