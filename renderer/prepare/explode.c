#include "renderer/prepare/explode.h"

#include <string.h>

#include "renderer/base/math/bounds.h"
#include "renderer/base/sets.h"
#include "renderer/prepare/repair/positions.h"

struct pieces {
    uint32_t count;
    const uint32_t *of_triangle;
};

static struct pieces find_pieces(struct task *task, const struct model *model) {
    if (model->triangle_parts && model->part_count > 1)
        return (struct pieces){model->part_count, model->triangle_parts};
    uint32_t *points = task_alloc(task, model->vertex_count, sizeof *points);
    uint32_t point_count =
        weld_positions(task, (const struct vec3 *)model->positions, model->vertex_count, points);
    uint32_t *sets = sets_create(task, point_count);
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++)
        sets_join(sets, points[model->indices[i]], points[model->indices[i - i % 3]]);
    uint32_t count = sets_number(sets, point_count);
    uint32_t *of_triangle = task_alloc(task, model->triangle_count, sizeof *of_triangle);
    for (size_t i = 0; i < model->triangle_count; i++)
        of_triangle[i] = sets[points[model->indices[3 * i]]];
    pool_free(points);
    pool_free(sets);
    return (struct pieces){count, of_triangle};
}

static struct vec3 *find_shifts(struct task *task, const struct model *model, struct pieces pieces,
                                double amount) {
    struct bounds whole = EMPTY_BOUNDS, *bounds = task_alloc(task, pieces.count, sizeof *bounds);
    for (uint32_t i = 0; i < pieces.count; i++)
        bounds[i] = EMPTY_BOUNDS;
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        const float *position = &model->positions[(size_t)3 * model->indices[i]];
        struct point point = point_load(position);
        if (!isfinite(point.x + point.y + point.z))
            continue;
        bounds_add(&whole, point);
        bounds_add(&bounds[pieces.of_triangle[i / 3]], point);
    }
    struct vec3 *shifts = task_alloc(task, pieces.count, sizeof *shifts);
    for (uint32_t i = 0; i < pieces.count; i++) {
        double shift[3];
        for (int axis = 0; axis < 3; axis++)
            shift[axis] = (bounds_centre(&bounds[i], axis) - bounds_centre(&whole, axis)) * amount;
        shifts[i] = (struct vec3){shift[0], shift[1], shift[2]};
    }
    pool_free(bounds);
    return shifts;
}

struct copy {
    uint32_t vertex, piece;
};

const struct model *model_explode(struct task *task, const struct model *model, double amount) {
    struct pieces pieces = find_pieces(task, model);
    struct vec3 *shifts = find_shifts(task, model, pieces, amount);
    struct model *view = task_alloc(task, 1, sizeof *view);
    *view = *model;
    view->indices = task_alloc(task, model->triangle_count, 3 * sizeof *view->indices);

    /* Every vertex keeps its number; one that two pieces share gets a copy for the later piece. */
    LIST(struct copy) copies = {0};
    uint32_t *latest = sets_create(task, model->vertex_count);
    for (uint32_t vertex = 0; vertex < model->vertex_count; vertex++)
        LIST_ADD(task, copies, (struct copy){vertex, NO_INDEX});
    for (size_t i = 0; copies.items && i < (size_t)3 * model->triangle_count; i++) {
        uint32_t vertex = model->indices[i], piece = pieces.of_triangle[i / 3];
        uint32_t owner = copies.items[latest[vertex]].piece;
        if (owner != NO_INDEX && owner != piece) {
            latest[vertex] = copies.count;
            LIST_ADD(task, copies, (struct copy){vertex, piece});
        }
        copies.items[latest[vertex]].piece = piece;
        view->indices[i] = latest[vertex];
    }

    view->vertex_count = copies.count;
    uint32_t *sources = task_alloc(task, copies.count, sizeof *sources);
    for (size_t i = 0; i < copies.count; i++)
        sources[i] = copies.items[i].vertex;
    view->positions = task_gather(task, model->positions, sources, copies.count, 12);
    view->normals = task_gather(task, model->normals, sources, copies.count, 12);
    view->uvs = task_gather(task, model->uvs, sources, copies.count, 8);
    view->colors = task_gather(task, model->colors, sources, copies.count, 4);
    pool_free(sources);
    struct vec3 *positions = (struct vec3 *)view->positions;
    for (size_t i = 0; positions && i < copies.count; i++)
        if (copies.items[i].piece != NO_INDEX)
            positions[i] = add3(positions[i], shifts[copies.items[i].piece]);
    return view;
}
