#include "renderer/assembly/explode/occlusion.h"

#include "renderer/base/parallel.h"

/* Cells across the map. It wraps round, which only a figure of over eight radii can notice. */
enum { MAP_SIZE = 512, CELLS_PER_RADIUS = 64 };
/* Of lying wholly in front of others, against 1 for hiding a whole body. */
static const double CLUTTER_COST = 0.25;

struct fragment {
    int16_t x, y;
    float nearness;
};

typedef LIST(struct fragment) footprint;

struct occlusion_map {
    const struct product *product;
    double scale; /* cells to a unit of length */
    struct basis view;
    footprint *footprints; /* by body */
    uint32_t generation;   /* cells of an earlier one are empty */
    struct map_cell {
        uint32_t generation, body;
        float nearness;
    } cells[MAP_SIZE * MAP_SIZE];
};

static void find_footprint(struct task *task, void *context, uint32_t body) {
    struct occlusion_map *map = context;
    const struct product *product = map->product;
    const struct bounds *bounds = &product->bodies[body].bounds;
    struct point origin = bounds_middle(&product->table->bounds);
    struct point middle = point_scale(
        basis_coordinates(&map->view, point_sub(bounds_middle(bounds), origin)), map->scale);
    double across = map->scale * bounds_reach(bounds, map->view.u),
           up = map->scale * bounds_reach(bounds, map->view.v);
    struct crossings crossings;
    for (int y = ceil(middle.y - up); y <= middle.y + up; y++)
        for (int x = ceil(middle.x - across); x <= middle.x + across; x++) {
            struct point at = point_step(point_step(origin, map->view.u, x / map->scale),
                                         map->view.v, y / map->scale);
            double nearness = -INFINITY;
            EACH (part, product->bodies[body].parts) {
                solid_cross(&product->solids[*part], at, map->view.w, &crossings);
                nearness = crossings.count
                               ? fmax(nearness, crossings.at[crossings.count - 1] * map->scale)
                               : nearness;
                task_spend(task, 100);
            }
            if (isfinite(nearness))
                LIST_ADD(task, map->footprints[body], (struct fragment){x, y, nearness});
        }
    if (!map->footprints[body].count)
        LIST_ADD(task, map->footprints[body],
                 (struct fragment){lround(middle.x), lround(middle.y), middle.z});
}

struct occlusion_map *occlusion_create(const struct product *product, struct point to_viewer) {
    struct occlusion_map *map = task_zeroed(product->task, 1, sizeof *map);
    map->product = product;
    map->scale = CELLS_PER_RADIUS / product->table->radius;
    map->view = basis_about(to_viewer);
    map->generation = 1;
    map->footprints = task_zeroed(product->task, product->count, sizeof *map->footprints);
    parallel_for(product->task, product->count, find_footprint, map);
    return map;
}

void occlusion_clear(struct occlusion_map *map) {
    map->generation++;
}

static struct fragment shift_of(const struct occlusion_map *map, struct point offset) {
    struct point shift = point_scale(basis_coordinates(&map->view, offset), map->scale);
    return (struct fragment){lround(shift.x) % MAP_SIZE, lround(shift.y) % MAP_SIZE, shift.z};
}

static size_t cell_of(struct fragment fragment, struct fragment shift) {
    return (unsigned)(fragment.y + shift.y) % MAP_SIZE * MAP_SIZE +
           (unsigned)(fragment.x + shift.x) % MAP_SIZE;
}

void occlusion_draw(struct occlusion_map *map, uint32_t body, struct point offset) {
    const footprint *own = &map->footprints[body];
    struct fragment shift = shift_of(map, offset);
    for (size_t i = 0; i < own->count; i++) {
        struct map_cell *cell = &map->cells[cell_of(own->items[i], shift)];
        float nearness = own->items[i].nearness + shift.nearness;
        if (cell->generation != map->generation || nearness > cell->nearness)
            *cell = (struct map_cell){map->generation, body, nearness};
    }
    task_spend(map->product->task, own->count);
}

double occlusion_cost(const struct occlusion_map *map, uint32_t body, struct point offset) {
    const footprint *own = &map->footprints[body];
    struct fragment shift = shift_of(map, offset);
    double cost = 0, share = 1.0 / own->count;
    for (size_t i = 0; i < own->count; i++) {
        const struct map_cell *cell = &map->cells[cell_of(own->items[i], shift)];
        if (cell->generation != map->generation)
            continue;
        if (own->items[i].nearness + shift.nearness < cell->nearness)
            cost += share;
        else
            cost += 1.0 / map->footprints[cell->body].count + CLUTTER_COST * share;
    }
    task_spend(map->product->task, own->count);
    return cost;
}
