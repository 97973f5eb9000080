/* Finds which vertices are one point. */

#include "renderer/prepare/repair/builder.h"
#include "renderer/prepare/repair/positions.h"

void builder_take(struct mesh_builder *builder, const struct raw_mesh *raw) {
    builder->vertex_count = raw->vertex_count;
    builder->positions = raw->positions;
    builder->normals = raw->normals;
    builder->uvs = raw->uvs;
    builder->colors = raw->colors;
    builder->brep_faces = raw->brep_faces;
    builder->corners = raw->corners;
    builder->face_groups = raw->face_groups;
    builder->mesh.face_count = raw->face_count;
    builder->mesh.group_count = raw->group_count;
    builder->mesh.groups = raw->groups;
}

void drop_faces(struct mesh_builder *builder, const uint8_t *unwanted) {
    uint32_t kept = 0;
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        const uint32_t *ends = &builder->ends[3 * face];
        if (unwanted[face] || ends[0] == ends[1] || ends[1] == ends[2] || ends[2] == ends[0])
            continue;
        for (int i = 0; kept != face && i < 3; i++) {
            builder->ends[3 * kept + i] = ends[i];
            builder->corners[3 * kept + i] = builder->corners[3 * face + i];
        }
        if (builder->fillers)
            builder->fillers[kept] = builder->fillers[face];
        builder->face_groups[kept++] = builder->face_groups[face];
    }
    builder->mesh.face_count = kept;
}

void weld_vertices(struct mesh_builder *builder) {
    struct task *task = builder->task;
    struct mesh *mesh = &builder->mesh;
    uint32_t *point_of = task_alloc(task, builder->vertex_count, sizeof *point_of);
    mesh->point_count = weld_positions(task, builder->positions, builder->vertex_count, point_of);
    builder->points = task_alloc(task, mesh->point_count, sizeof *builder->points);
    for (uint32_t vertex = 0; vertex < builder->vertex_count; vertex++)
        builder->points[point_of[vertex]] = builder->positions[vertex];

    builder->ends = task_alloc(task, mesh->face_count, 3 * sizeof *builder->ends);
    uint8_t *outlying = task_zeroed(task, mesh->face_count, 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        struct vec3 point = builder->points[builder->ends[edge] = point_of[builder->corners[edge]]];

        outlying[edge / 3] |= dot3(point, point) > PREPARE.outlying_radius_squared;
    }
    pool_free(point_of);
    pool_free(builder->positions);
    builder->positions = NULL;
    drop_faces(builder, outlying);
    pool_free(outlying);
}

bool close_cracks(struct mesh_builder *builder) {
    struct task *task = builder->task;
    const struct mesh *mesh = &builder->mesh;
    if (mesh->boundary_edges == 0)
        return false;
    struct point_grid grid = {.task = task};
    uint32_t *becomes = task_unset_indices(task, mesh->point_count);
    bool changed = false;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = builder->ends[edge];
        bool on_boundary =
            mesh->twins[edge] == NO_INDEX || mesh->twins[previous_half_edge(edge)] == NO_INDEX;
        if (!on_boundary || becomes[point] != NO_INDEX)
            continue;
        becomes[point] = point_grid_meet(&grid, builder->points[point], 0, point);
        changed |= becomes[point] != point;
        task_spend(task, 50);
    }
    for (uint32_t edge = 0; changed && edge < 3 * mesh->face_count; edge++)
        if (becomes[builder->ends[edge]] != NO_INDEX)
            builder->ends[edge] = becomes[builder->ends[edge]];
    point_grid_finish(&grid);
    pool_free(becomes);
    return changed;
}
