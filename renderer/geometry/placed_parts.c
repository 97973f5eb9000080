#include "renderer/geometry/placed_parts.h"

static const float *corner_of(const struct model *model, size_t triangle, int corner) {
    return &model->positions[(size_t)3 * model->indices[3 * triangle + corner]];
}

static bool is_finite(const struct model *model, uint32_t triangle) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        const float *corner = corner_of(model, triangle, i);
        sum += (double)corner[0] + corner[1] + corner[2];
    }
    return isfinite(sum);
}

static bool has_area(const struct model *model, uint32_t triangle) {
    const float *a = corner_of(model, triangle, 0), *b = corner_of(model, triangle, 1),
                *c = corner_of(model, triangle, 2);
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        if (((double)b[i] - a[i]) * ((double)c[j] - a[j]) !=
            ((double)b[j] - a[j]) * ((double)c[i] - a[i]))
            return true;
    }
    return false;
}

static void sort_triangles(struct task *task, const struct model *model, const bool *hidden,
                           struct placed_part *parts) {
    uint32_t *triangles = task_alloc(task, model->triangle_count, sizeof *triangles);
    uint32_t *corners = task_alloc(task, model->triangle_count, 3 * sizeof *corners);
    for (uint32_t i = 0; i < model->triangle_count; i++)
        parts[triangle_part(model, i)].triangle_count++;
    for (size_t i = 0, first = 0; i < model_part_count(model); i++) {
        parts[i].triangles = triangles + first;
        parts[i].corners = corners + 3 * first;
        first += parts[i].triangle_count;
        parts[i].triangle_count = 0;
    }
    for (uint32_t i = 0; i < model->triangle_count; i++, task_spend(task, 4)) {
        struct placed_part *part = &parts[triangle_part(model, i)];
        if (is_finite(model, i) && !(hidden && hidden[triangle_material(model, i)]))
            part->triangles[part->triangle_count++] = i;
    }
}

/* A part whose triangles are all hidden takes its lines with it. */
static void sort_lines(struct task *task, const struct model *model, struct placed_part *parts) {
    uint32_t *lines = task_alloc(task, model->edge_count, sizeof *lines);
    bool *has_triangles = task_zeroed(task, model_part_count(model), sizeof *has_triangles);
    for (uint32_t i = 0; model->edge_count && i < model->triangle_count; i++)
        has_triangles[triangle_part(model, i)] = true;
    for (uint32_t i = 0; i < model->edge_count; i++)
        parts[edge_part(model, i)].line_count++;
    for (size_t i = 0, first = 0; i < model_part_count(model); i++) {
        parts[i].lines = lines + first;
        first += parts[i].line_count;
        parts[i].line_count = 0;
    }
    for (uint32_t i = 0; i < model->edge_count; i++, task_spend(task, 20)) {
        struct placed_part *part = &parts[edge_part(model, i)];
        uint32_t line = part->line_count;
        part->lines[line] = i;
        part->line_count += (part->triangle_count || !has_triangles[edge_part(model, i)]) &&
                            isfinite(point_distance(placed_line_end(part, line, 0),
                                                    placed_line_end(part, line, 1)));
    }
    pool_free(has_triangles);
}

struct numbering {
    struct task *task;
    uint32_t *latest; /* by the model's vertex: where in the list it was last put */
    LIST(uint32_t) vertices;
    uint32_t first; /* of the part in hand */
};

static inline void number_corners(struct numbering *numbering, struct placed_part *part,
                                  size_t triangle) {
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = part->model->indices[(size_t)3 * part->triangles[triangle] + i];
        uint32_t *latest = &numbering->latest[vertex];
        if (*latest == NO_INDEX || *latest < numbering->first) {
            *latest = numbering->vertices.count;
            LIST_ADD(numbering->task, numbering->vertices, vertex);
        }
        part->corners[3 * triangle + i] = *latest - numbering->first;
    }
}

static void number_vertices(struct numbering *numbering, struct placed_part *part) {
    LIST(uint32_t) flat = {0};
    numbering->first = numbering->vertices.count;
    for (uint32_t i = 0; i < part->triangle_count; i++, task_spend(numbering->task, 6))
        if (has_area(part->model, part->triangles[i]))
            number_corners(numbering, part, i);
        else
            LIST_ADD(numbering->task, flat, i);
    part->surface_vertex_count = numbering->vertices.count - numbering->first;
    for (size_t i = 0; i < flat.count; i++)
        number_corners(numbering, part, flat.items[i]);
    part->vertex_count = numbering->vertices.count - numbering->first;
    pool_free(flat.items);
}

void model_place_parts(struct task *task, const struct model *model, const struct affine *transform,
                       const bool *hidden, struct placed_part *parts) {
    uint32_t count = model_part_count(model);
    for (uint32_t i = 0; i < count; i++)
        parts[i] = (struct placed_part){model, &parts[i], .transform = *transform};
    sort_triangles(task, model, hidden, parts);
    sort_lines(task, model, parts);
    struct numbering numbering = {
        task, task_unset_indices(task, model->vertex_count),
        .vertices = {task_alloc(task, model->vertex_count, sizeof(uint32_t)), 0,
                     model->vertex_count}};
    for (uint32_t i = 0; i < count; i++)
        number_vertices(&numbering, &parts[i]);
    pool_free(numbering.latest);
    for (uint32_t i = 0, first = 0; i < count; first += parts[i++].vertex_count)
        parts[i].vertices = numbering.vertices.items + first;
    for (uint32_t i = 0; i < model->part_count; i++)
        if (model->parts[i].instance_of) {
            parts[i] = parts[model->parts[i].instance_of - 1];
            parts[i].transform = affine_product(transform, &model->parts[i].transform);
        }
}

void placed_parts_finish(struct placed_part *parts) {
    pool_free(parts->triangles);
    pool_free(parts->vertices);
    pool_free(parts->corners);
    pool_free(parts->lines);
}

struct bounds placed_part_bounds(struct task *task, const struct placed_part *part) {
    struct bounds bounds = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < part->surface_vertex_count; i++)
        bounds_add(&bounds, placed_vertex(part, i));
    for (uint32_t i = 0; i < 2 * part->line_count; i++)
        bounds_add(&bounds, placed_line_end(part, i / 2, i % 2));
    task_spend(task, part->surface_vertex_count + (uint64_t)2 * part->line_count);
    return bounds;
}

struct affine placed_part_motion(const struct placed_part *part) {
    return affine_between(&part->original->transform, &part->transform);
}
