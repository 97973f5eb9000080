/* Finds positions that are equal, or all but equal. */
#ifndef INKPOT_PREPARE_REPAIR_POSITIONS_H
#define INKPOT_PREPARE_REPAIR_POSITIONS_H

#include "renderer/base/hash_table.h"
#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"

/* Numbers the distinct positions from 0, in order of appearance, and returns how many there are. */
uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers);

struct grid_point {
    struct vec3 at;
    uint32_t set, number;
};

/* Points in mesh space, by the cells of a grid. It starts with only its task set. */
struct point_grid {
    struct task *task;
    struct hash_table cells;
    LIST(struct grid_point) points;
};

/* The number of an earlier point of this set within a crack's width; else `number`, which is
 * entered. */
uint32_t point_grid_meet(struct point_grid *grid, struct vec3 at, uint32_t set, uint32_t number);
void point_grid_finish(struct point_grid *grid);

#endif
