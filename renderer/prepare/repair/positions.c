#include "renderer/prepare/repair/positions.h"

#include <string.h>

#include "renderer/base/math/noise.h"
#include "renderer/mesh/tuning.h"

static uint32_t hash_position(struct vec3 position) {
    uint32_t bits[3];
    memcpy(bits, &position, sizeof bits);
    return hash_numbers(bits[0], bits[1], bits[2]);
}

uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers) {
    enum { AHEAD = 16 };
    struct hash_table table = {0};
    hash_reserve(task, &table, count);
    for (uint32_t i = 0; i < count; i++, task_spend(task, 4)) {
        if (i + AHEAD < count)
            hash_prefetch(&table, hash_position(positions[i + AHEAD]));
        struct vec3 at = positions[i];
        struct hash_probe probe = hash_probe(&table, hash_position(at));
        numbers[i] = table.count;
        for (uint32_t other; numbers[i] == table.count && hash_next(&probe, &other);
             task_spend(task, 4))
            if (at.x == positions[other].x && at.y == positions[other].y &&
                at.z == positions[other].z)
                numbers[i] = numbers[other];
        if (numbers[i] == table.count)
            hash_add(&table, &probe, i);
    }
    pool_free(table.slots);
    return table.count;
}

/* Cells are so much wider than a crack that one usually does. The offset keeps round coordinates,
 * which are common, off their borders. */
static int cell_of(float coordinate) {
    return (int)floorf(coordinate / (16 * PREPARE.crack_width) + 0.37f);
}

static struct hash_probe probe_cell(const struct point_grid *grid, int x, int y, int z,
                                    uint32_t set) {
    return hash_probe(&grid->cells, hash_numbers(x, y, hash_numbers(z, set, 0)));
}

static uint32_t find_in_cell(const struct point_grid *grid, struct hash_probe probe, struct vec3 at,
                             uint32_t set) {
    uint32_t index;
    for (int tries = PREPARE.most_candidates; tries-- && hash_next(&probe, &index);) {
        const struct grid_point *other = &grid->points.items[index];
        if (other->set == set && length3(sub3(other->at, at)) <= PREPARE.crack_width)
            return other->number;
    }
    return NO_INDEX;
}

uint32_t point_grid_meet(struct point_grid *grid, struct vec3 at, uint32_t set, uint32_t number) {
    const float reach = PREPARE.crack_width;
    for (int x = cell_of(at.x - reach); x <= cell_of(at.x + reach); x++)
        for (int y = cell_of(at.y - reach); y <= cell_of(at.y + reach); y++)
            for (int z = cell_of(at.z - reach); z <= cell_of(at.z + reach); z++) {
                uint32_t other = find_in_cell(grid, probe_cell(grid, x, y, z, set), at, set);
                if (other != NO_INDEX)
                    return other;
            }
    hash_reserve(grid->task, &grid->cells, 1);
    struct hash_probe probe = probe_cell(grid, cell_of(at.x), cell_of(at.y), cell_of(at.z), set);
    hash_add(&grid->cells, &probe, grid->points.count);
    LIST_ADD(grid->task, grid->points, (struct grid_point){at, set, number});
    task_spend(grid->task, 50);
    return number;
}

void point_grid_finish(struct point_grid *grid) {
    pool_free(grid->cells.slots);
    pool_free(grid->points.items);
}
