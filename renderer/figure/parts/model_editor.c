#include "renderer/figure/parts/model_editor.h"

#include <string.h>

/* An absent array stays absent. `shared` is the size of one that is still the source's. */
static void *resized(struct task *task, void *array, size_t shared, size_t capacity, size_t size) {
    if (!array)
        return NULL;
    return shared ? memcpy(task_alloc(task, capacity, size), array, shared * size)
                  : task_resize(task, array, capacity, size);
}

static void grow_vertices(struct model_editor *editor) {
    struct task *task = editor->task;
    struct model *model = editor->model;
    size_t shared = editor->vertex_capacity ? 0 : model->vertex_count;
    size_t capacity = editor->vertex_capacity = model->vertex_count + model->vertex_count / 4 + 64;
    model->positions = resized(task, model->positions, shared, capacity, 3 * sizeof(float));
    model->normals = resized(task, model->normals, shared, capacity, 3 * sizeof(float));
    model->uvs = resized(task, model->uvs, shared, capacity, 2 * sizeof(float));
    model->colors = resized(task, model->colors, shared, capacity, 4);
    model->vertex_faces = resized(task, model->vertex_faces, shared, capacity, sizeof(uint32_t));
}

struct model_editor editor_begin(struct task *task, const struct model *source) {
    struct model *model = task_alloc(task, 1, sizeof *model);
    struct model_editor editor = {.task = task, .model = model};
    *model = *source;
    model->triangle_count = model->edge_count = 0;
    model->indices = model->triangle_materials = model->triangle_parts = NULL;
    model->edges = task_alloc(task, source->edge_count, 4 * sizeof(uint32_t));
    if (source->vertex_count)
        grow_vertices(&editor);
    editor.vertex_parts = task_zeroed(task, source->vertex_count, sizeof(uint32_t));
    for (size_t i = 0; i < (size_t)3 * source->triangle_count; i++)
        editor.vertex_parts[source->indices[i]] = triangle_part(source, i / 3);
    return editor;
}

const struct model *editor_end(struct model_editor *editor) {
    pool_free(editor->vertex_parts);
    return editor->model;
}

static void blend(float *values, size_t width, size_t out, size_t a, size_t b, double t) {
    for (size_t i = 0; values && i < width; i++)
        values[width * out + i] = (1 - t) * values[width * a + i] + t * values[width * b + i];
}

uint32_t editor_blend_vertex(struct model_editor *editor, uint32_t a, uint32_t b, double t,
                             struct point position) {
    struct model *model = editor->model;
    if (model->vertex_count == editor->vertex_capacity)
        grow_vertices(editor);
    size_t vertex = model->vertex_count++;
    point_store(position, &model->positions[3 * vertex]);
    blend(model->normals, 3, vertex, a, b, t);
    blend(model->uvs, 2, vertex, a, b, t);
    for (size_t i = 0; model->colors && i < 4; i++)
        model->colors[4 * vertex + i] = lround((1 - t) * model->colors[(size_t)4 * a + i] +
                                               t * model->colors[(size_t)4 * b + i]);
    if (model->vertex_faces)
        model->vertex_faces[vertex] = model->vertex_faces[a];
    return vertex;
}

void editor_add_triangle(struct model_editor *editor, const uint32_t vertices[3], uint32_t material,
                         uint32_t part) {
    struct task *task = editor->task;
    struct model *model = editor->model;
    if (model->triangle_count == editor->triangle_capacity) {
        size_t capacity = editor->triangle_capacity = 2 * editor->triangle_capacity + 64;
        model->indices = task_resize(task, model->indices, capacity, 3 * sizeof(uint32_t));
        model->triangle_materials =
            task_resize(task, model->triangle_materials, capacity, sizeof(uint32_t));
        model->triangle_parts =
            task_resize(task, model->triangle_parts, capacity, sizeof(uint32_t));
    }
    size_t triangle = model->triangle_count++;
    memcpy(&model->indices[3 * triangle], vertices, 3 * sizeof *vertices);
    model->triangle_materials[triangle] = material;
    model->triangle_parts[triangle] = part;
    task_spend(task, 4);
}

void editor_add_line(struct model_editor *editor, uint32_t from, uint32_t to) {
    uint32_t *ends = &editor->model->edges[(size_t)2 * editor->model->edge_count++];
    ends[0] = from;
    ends[1] = to;
}
