#include "renderer/prepare/detail/derive.h"

void start_from_source(struct mesh_builder *builder) {
    struct task *task = builder->task;
    const struct mesh *mesh = builder->source;
    uint32_t count = mesh->vertex_count;
    builder_take(
        builder,
        &(struct raw_mesh){count, 0, mesh->group_count,
                           task_copy(task, mesh->positions, count, sizeof *mesh->positions),
                           task_copy(task, mesh->normals, count, sizeof *mesh->normals),
                           task_copy(task, mesh->uvs, count, sizeof *mesh->uvs),
                           task_copy(task, mesh->colors, count, sizeof *mesh->colors),
                           task_copy(task, mesh->brep_faces, count, sizeof *mesh->brep_faces),
                           task_alloc(task, mesh->face_count, 3 * sizeof(uint32_t)),
                           task_alloc(task, mesh->face_count, sizeof(uint32_t)),
                           task_copy(task, mesh->groups, mesh->group_count, sizeof *mesh->groups)});
}
