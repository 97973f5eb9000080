/* A model's triangles sorted into its parts, each with the transform that puts it in its place. */
#ifndef INKPOT_GEOMETRY_PLACED_PARTS_H
#define INKPOT_GEOMETRY_PLACED_PARTS_H

#include "renderer/base/math/bounds.h"
#include "renderer/base/task.h"
#include "renderer/geometry/model.h"

/* A copy shares its original's arrays. Triangles with a corner that is not finite are left out. */
struct placed_part {
    const struct model *model;
    const struct placed_part *original; /* itself, unless it is a copy */
    struct affine transform;            /* from the model's positions */
    uint32_t triangle_count, vertex_count;
    uint32_t
        surface_vertex_count; /* the rest, which come last, are only in triangles with no area */
    uint32_t *triangles, *vertices; /* the model's numbers */
    uint32_t *corners;              /* three a triangle, into `vertices` */
    uint32_t line_count, *lines;    /* the model's numbers of its marked lines */
};

/* A model with no parts counts as one. */
static inline uint32_t model_part_count(const struct model *model) {
    return model->part_count ? model->part_count : 1;
}

/* Fills in model_part_count parts. `hidden` marks materials to leave out, or is NULL. */
void model_place_parts(struct task *task, const struct model *model, const struct affine *transform,
                       const bool *hidden, struct placed_part *parts);
/* Frees the arrays of one model's parts, which model_place_parts gave the first of them. */
void placed_parts_finish(struct placed_part *parts);

static inline struct point placed_vertex(const struct placed_part *part, uint32_t vertex) {
    return affine_apply(&part->transform,
                        point_load(&part->model->positions[(size_t)3 * part->vertices[vertex]]));
}

static inline void placed_triangle(const struct placed_part *part, size_t triangle,
                                   struct point corners[3]) {
    for (int i = 0; i < 3; i++)
        corners[i] = placed_vertex(part, part->corners[3 * triangle + i]);
}

static inline struct point placed_line_end(const struct placed_part *part, uint32_t line, int end) {
    size_t vertex = part->model->edges[(size_t)2 * part->lines[line] + end];
    return affine_apply(&part->transform, point_load(&part->model->positions[3 * vertex]));
}

/* Of its lines, and its triangles that have an area. */
struct bounds placed_part_bounds(struct task *task, const struct placed_part *part);

/* What takes a copy's original to the copy. */
struct affine placed_part_motion(const struct placed_part *part);

#endif
