#include "renderer/prepare/instances/explode.h"

#include "renderer/base/sets.h"
#include "renderer/geometry/placed_parts.h"
#include "renderer/prepare/repair/positions.h"

static struct point explosion_offset(const struct bounds *piece, const struct bounds *whole,
                                     double amount) {
    return bounds_are_empty(piece)
               ? (struct point){0}
               : point_scale(point_sub(bounds_middle(piece), bounds_middle(whole)), amount);
}

struct point *explode_parts(struct task *task, const struct scene *scene,
                            const struct bounds *bounds) {
    struct point *offsets = NULL;
    for (uint32_t item = 0, first = 0, count; item < scene->count; item++, first += count) {
        count = model_part_count(scene->items[item].model);
        if (count == 1 || scene->items[item].spec->explode == 0)
            continue;
        offsets = offsets ? offsets : task_zeroed(task, scene_part_count(scene), sizeof *offsets);
        struct bounds whole = EMPTY_BOUNDS;
        for (uint32_t i = first; i < first + count; i++)
            bounds_merge(&whole, &bounds[i]);
        for (uint32_t i = first; i < first + count; i++)
            offsets[i] = explosion_offset(&bounds[i], &whole, scene->items[item].spec->explode);
    }
    return offsets;
}

/* Numbers each vertex's shell, and returns how many there are. */
static uint32_t find_shells(struct task *task, const struct model *model, uint32_t *shells) {
    uint32_t point_count =
        weld_positions(task, (const struct vec3 *)model->positions, model->vertex_count, shells);
    uint32_t *sets = sets_create(task, point_count);
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++)
        sets_join(sets, shells[model->indices[i]], shells[model->indices[i - i % 3]]);
    uint32_t count = sets_number(sets, point_count);
    for (uint32_t i = 0; i < model->vertex_count; i++)
        shells[i] = sets[shells[i]];
    pool_free(sets);
    return count;
}

const struct model *model_explode_shells(struct task *task, const struct model *model,
                                         double amount) {
    uint32_t *shells = task_alloc(task, model->vertex_count, sizeof *shells);
    uint32_t count = find_shells(task, model, shells);
    struct bounds whole = EMPTY_BOUNDS, *bounds = task_alloc(task, count, sizeof *bounds);
    for (uint32_t i = 0; i < count; i++)
        bounds[i] = EMPTY_BOUNDS;
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        struct point point = point_load(&model->positions[(size_t)3 * model->indices[i]]);
        if (!isfinite(point.x + point.y + point.z))
            continue;
        bounds_add(&whole, point);
        bounds_add(&bounds[shells[model->indices[i]]], point);
    }
    struct model *moved = task_copy(task, model, 1, sizeof *model);
    moved->positions = task_copy(task, model->positions, model->vertex_count, 3 * sizeof(float));
    for (size_t i = 0; i < model->vertex_count; i++)
        point_store(point_add(point_load(&model->positions[3 * i]),
                              explosion_offset(&bounds[shells[i]], &whole, amount)),
                    &moved->positions[3 * i]);
    pool_free(shells);
    pool_free(bounds);
    return moved;
}
