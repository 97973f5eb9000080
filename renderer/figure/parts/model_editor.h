/* Builds a changed copy of a model. It starts with the model's vertices and nothing that uses them.
 */
#ifndef INKPOT_FIGURE_PARTS_MODEL_EDITOR_H
#define INKPOT_FIGURE_PARTS_MODEL_EDITOR_H

#include "renderer/base/math/point.h"
#include "renderer/base/task.h"
#include "renderer/geometry/model.h"

struct model_editor {
    struct task *task;
    struct model *model; /* the task's; it borrows the source's parts and textures */
    size_t vertex_capacity, triangle_capacity;
    uint32_t *vertex_parts; /* for each source vertex, a part that uses it; else 0 */
};

/* It has room for twice the source's marked lines. */
struct model_editor editor_begin(struct task *task, const struct model *source);
const struct model *editor_end(struct model_editor *editor);

/* A new vertex at `position`, with attributes `t` of the way from vertex a's to vertex b's. */
uint32_t editor_blend_vertex(struct model_editor *editor, uint32_t a, uint32_t b, double t,
                             struct point position);
void editor_add_triangle(struct model_editor *editor, const uint32_t vertices[3], uint32_t material,
                         uint32_t part);
/* The line belongs to the part that uses `from`. */
void editor_add_line(struct model_editor *editor, uint32_t from, uint32_t to);

static inline uint32_t triangle_material(const struct model *model, uint32_t triangle) {
    return model->triangle_materials ? model->triangle_materials[triangle] : 0;
}

static inline uint32_t triangle_part(const struct model *model, uint32_t triangle) {
    return model->triangle_parts ? model->triangle_parts[triangle] : 0;
}

#endif
