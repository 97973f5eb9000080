#include "renderer/geometry/surface.h"

#include <stdlib.h>

bool surface_reserve(struct model *model, uint64_t vertices, uint64_t triangles, uint64_t pinched,
                     const struct limits *limits, struct error *error) {
    if (!limits_check_triangles(limits, triangles > pinched ? triangles - pinched : 0, error))
        return false;
    if (vertices > UINT32_MAX / 3 || triangles > UINT32_MAX / 3)
        return error_no_memory(error);
    model->exact_normals = model->parametric = true;
    model->positions = malloc(vertices * 3 * sizeof *model->positions);
    model->normals = malloc(vertices * 3 * sizeof *model->normals);
    model->uvs = malloc(vertices * 2 * sizeof *model->uvs);
    model->indices = malloc(triangles * 3 * sizeof *model->indices);
    return (model->positions && model->normals && model->uvs && model->indices) ||
           error_no_memory(error);
}

void surface_add_vertex(struct model *model, struct point position, struct point normal, double u,
                        double v) {
    size_t index = model->vertex_count++;
    point_store(position, model->positions + 3 * index);
    point_store(normal, model->normals + 3 * index);
    if (model->uvs) {
        model->uvs[2 * index] = u;
        model->uvs[2 * index + 1] = v;
    }
}

static bool coincide(const struct model *model, uint32_t a, uint32_t b) {
    struct point gap = point_sub(surface_position(model, a), surface_position(model, b));
    return point_dot(gap, gap) == 0;
}

void surface_add_triangle(struct model *model, uint32_t a, uint32_t b, uint32_t c) {
    if (coincide(model, a, b) || coincide(model, b, c) || coincide(model, c, a))
        return;
    uint32_t *indices = model->indices + (size_t)3 * model->triangle_count++;
    indices[0] = a;
    indices[1] = b;
    indices[2] = c;
}
