#include "renderer/figure/parts/explosion.h"

#include "renderer/prepare/instances/explode.h"

struct point *part_table_explosion(struct task *task, const struct scene *scene,
                                   const struct part_table *table) {
    struct bounds *bounds = task_alloc(task, table->count, sizeof *bounds);
    for (uint32_t i = 0; i < table->count; i++)
        bounds[i] = table->parts[i].bounds;
    struct point *offsets = explode_parts(task, scene, bounds);
    pool_free(bounds);
    return offsets;
}
