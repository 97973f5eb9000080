/* Starts a builder from a finished mesh, to simplify or subdivide it. */
#include <string.h>

#include "renderer/prepare/repair/builder.h"

/* Vertices are numbered as faces use them, so each item's vertices are one run. */
static uint32_t *find_item_starts(struct task *task, const struct scene *scene,
                                  const struct mesh *mesh) {
    uint32_t *starts = task_alloc(task, scene->count + 1, sizeof *starts);
    for (size_t item = 0; item <= scene->count; item++)
        starts[item] = mesh->vertex_count;
    for (uint32_t i = mesh->group_count; i-- > 0;)
        for (uint32_t item = 0; mesh->groups[i].count && item <= mesh->groups[i].item; item++)
            starts[item] = mesh->indices[3 * mesh->groups[i].first];
    return starts;
}

void start_from_mesh(struct mesh_builder *builder, const struct mesh *mesh) {
    struct task *task = builder->task;
    struct mesh *copy = &builder->mesh;
    memcpy(copy->centre, mesh->centre, sizeof mesh->centre);
    memcpy(copy->min, mesh->min, sizeof mesh->min);
    memcpy(copy->max, mesh->max, sizeof mesh->max);
    copy->radius = mesh->radius;
    copy->groups =
        task_copy(task, mesh->groups, copy->group_count = mesh->group_count, sizeof *mesh->groups);
    copy->marked = task_copy(task, mesh->marked, copy->marked_count = mesh->marked_count,
                             sizeof *mesh->marked);
    copy->marked_parts =
        task_copy(task, mesh->marked_parts, mesh->marked_count, sizeof *mesh->marked_parts);
    copy->placements =
        task_copy(task, mesh->placements, builder->scene->count, sizeof *mesh->placements);
    uint32_t count = builder->vertex_count = mesh->vertex_count;
    builder->positions = task_copy(task, mesh->positions, count, sizeof *mesh->positions);
    builder->normals = task_copy(task, mesh->normals, count, sizeof *mesh->normals);
    builder->uvs = task_copy(task, mesh->uvs, count, sizeof *mesh->uvs);
    builder->colors = task_copy(task, mesh->colors, count, sizeof *mesh->colors);
    builder->brep_faces = task_copy(task, mesh->brep_faces, count, sizeof *mesh->brep_faces);
    builder->item_starts = find_item_starts(task, builder->scene, mesh);
    builder->corners = task_alloc(task, mesh->face_count, 3 * sizeof *builder->corners);
    builder->face_groups = task_alloc(task, mesh->face_count, sizeof *builder->face_groups);
}
