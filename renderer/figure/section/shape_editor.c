#include "renderer/figure/section/shape_editor.h"

#include <string.h>

struct shape_editor editor_begin(struct task *task, const struct mesh *mesh,
                                 const struct instance *instance, const struct vec3 *normals) {
    struct range run = instance->vertices;
#define COPY(array) \
    ((array) ? task_copy(task, (array) + run.first, run.count, sizeof *(array)) : NULL)
    struct shape_editor editor = {task,
                                  {run.count, .positions = COPY(mesh->positions),
                                   .normals = COPY(normals), .uvs = COPY(mesh->uvs),
                                   .colors = COPY(mesh->colors),
                                   .brep_faces = COPY(mesh->brep_faces)},
                                  .vertex_capacity = run.count};
#undef COPY
    editor.raw.groups =
        task_alloc(task, editor.raw.group_count = instance->groups.count, sizeof(struct group));
    for (uint32_t rank = 0; rank < instance->groups.count; rank++)
        editor.raw.groups[rank] = *instance_group(mesh, instance, rank);
    return editor;
}

static void grow_vertices(struct shape_editor *editor) {
    struct raw_mesh *raw = &editor->raw;
    editor->vertex_capacity += editor->vertex_capacity / 4 + 64;
#define GROW(array)                                                                           \
    (raw->array = raw->array ? task_resize(editor->task, raw->array, editor->vertex_capacity, \
                                           sizeof *raw->array)                                \
                             : NULL)
    GROW(positions), GROW(normals), GROW(uvs), GROW(colors), GROW(brep_faces);
#undef GROW
}

static uint32_t mix_colors(uint32_t a, uint32_t b, double t) {
    uint32_t mixed = 0;
    for (int shift = 0; shift < 32; shift += 8)
        mixed |= (uint32_t)lround((1 - t) * (a >> shift & 255) + t * (b >> shift & 255)) << shift;
    return mixed;
}

uint32_t editor_blend_vertex(struct shape_editor *editor, uint32_t a, uint32_t b, double t,
                             struct point position) {
    struct raw_mesh *raw = &editor->raw;
    if (raw->vertex_count == editor->vertex_capacity)
        grow_vertices(editor);
    uint32_t vertex = raw->vertex_count++;
    point_store(position, &raw->positions[vertex].x);
    if (raw->normals)
        raw->normals[vertex] = unit3(mix3(raw->normals[a], raw->normals[b], (float)t));
    if (raw->uvs)
        raw->uvs[vertex] = mix2(raw->uvs[a], raw->uvs[b], (float)t);
    if (raw->colors)
        raw->colors[vertex] = mix_colors(raw->colors[a], raw->colors[b], t);
    if (raw->brep_faces)
        raw->brep_faces[vertex] = raw->brep_faces[a];
    return vertex;
}

void editor_add_face(struct shape_editor *editor, const uint32_t vertices[3], uint32_t group) {
    struct raw_mesh *raw = &editor->raw;
    if (raw->face_count == editor->face_capacity) {
        size_t capacity = editor->face_capacity = 2 * editor->face_capacity + 64;
        raw->corners = task_resize(editor->task, raw->corners, capacity, 3 * sizeof(uint32_t));
        raw->face_groups = task_resize(editor->task, raw->face_groups, capacity, sizeof(uint32_t));
    }
    memcpy(&raw->corners[(size_t)3 * raw->face_count], vertices, 3 * sizeof *vertices);
    raw->face_groups[raw->face_count++] = group;
    task_spend(editor->task, 4);
}

uint32_t editor_add_group(struct shape_editor *editor, struct group group) {
    struct raw_mesh *raw = &editor->raw;
    raw->groups = task_resize(editor->task, raw->groups, raw->group_count + 1, sizeof group);
    raw->groups[raw->group_count] = group;
    return raw->group_count++;
}
