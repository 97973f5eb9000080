#include "renderer/prepare/repair/positions.h"

#include <string.h>

#include "renderer/base/math/noise.h"

uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers) {
    size_t mask = hash_table_mask(count);
    uint32_t *table = task_unset_indices(task, mask + 1), distinct = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct vec3 position = positions[i];
        uint32_t bits[3];
        memcpy(bits, &position, sizeof bits);
        size_t slot = hash_numbers(bits[0], bits[1], bits[2]) & mask;
        for (; table[slot] != NO_INDEX; slot = (slot + 1) & mask) {
            uint32_t other[3];
            memcpy(other, &positions[table[slot]], sizeof other);
            if (memcmp(bits, other, sizeof bits) == 0)
                break;
            task_spend(task, 4);
        }
        if (table[slot] == NO_INDEX) {
            table[slot] = i;
            numbers[i] = distinct++;
        } else {
            numbers[i] = numbers[table[slot]];
        }
        task_spend(task, 4);
    }
    pool_free(table);
    return distinct;
}
