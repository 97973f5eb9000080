#include "renderer/import/builder/strays.h"

#include <stdlib.h>

#include "renderer/geometry/outliers.h"

enum { TRIANGLES_SAMPLED = 64 };

static double measure_triangle(const void *context, size_t number, struct bounds *bounds) {
    const struct model_builder *builder = context;
    struct point corners[3];
    *bounds = EMPTY_BOUNDS;
    for (int k = 0; k < 3; k++)
        bounds_add(
            bounds,
            corners[k] = point_of(
                builder->vertices.items[builder->triangles.items[number].corners[k]].position));
    double area = point_length(area_vector(corners));
    return isfinite(area) ? area : 0;
}

/* A quick look, which most large models pass: many of their triangles lie far apart. */
static bool fills_its_bounds(const struct model_builder *builder) {
    const size_t stride = builder->triangles.count / TRIANGLES_SAMPLED;
    if (stride < TRIANGLES_SAMPLED)
        return false;
    struct bounds whole = EMPTY_BOUNDS, a, b;
    for (size_t i = 0; i < builder->vertices.count; i++)
        bounds_add(&whole, point_of(builder->vertices.items[i].position));
    size_t far_apart = 0;
    for (size_t i = 0; i < TRIANGLES_SAMPLED; i++) {
        measure_triangle(builder, i * stride, &a);
        measure_triangle(builder, (i * 27 + 13) % TRIANGLES_SAMPLED * stride, &b);
        far_apart +=
            point_distance(bounds_middle(&a), bounds_middle(&b)) > bounds_radius(&whole) / 4;
    }
    return far_apart > TRIANGLES_SAMPLED / 2;
}

bool remove_strays(struct model_builder *builder) {
    /* Copies are not where their triangles are, and a CAD model means all that it has. */
    if (builder->copied_triangles || builder->vertex_faces.count || fills_its_bounds(builder))
        return true;
    const size_t count = builder->triangles.count;
    struct bounds core =
                      bounds_without_outliers(&(struct pieces){measure_triangle, builder, count}),
                  own;
    if (bounds_are_empty(&core))
        return true;
    bool *is_near = calloc(builder->parts.count + 1, sizeof *is_near);
    if (!is_near)
        return false;
    struct builder_triangle *triangles = builder->triangles.items;
    for (size_t i = 0; i < count; i++)
        is_near[triangles[i].part] |=
            measure_triangle(builder, i, &own) > 0 && bounds_hold(&core, &own);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (measure_triangle(builder, i, &own) == 0 || bounds_hold(&core, &own) ||
            !is_near[triangles[i].part])
            triangles[kept++] = triangles[i];
    builder->triangles.count = kept;
    free(is_near);
    if (kept < count)
        warnings_add(&builder->warnings,
                     "%zu stray %s far outside the rest of the model, and %s left out.",
                     count - kept, count - kept > 1 ? "triangles lie" : "triangle lies",
                     count - kept > 1 ? "are" : "is");
    return true;
}
