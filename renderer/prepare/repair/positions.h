/* Finds equal positions by hashing their bits. */
#ifndef INKPOT_PREPARE_REPAIR_POSITIONS_H
#define INKPOT_PREPARE_REPAIR_POSITIONS_H

#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"

/* Numbers the distinct positions from 0, in order of appearance, and returns how many there are. */
uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers);

#endif
