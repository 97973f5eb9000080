/* A lighter copy of a mesh, for pictures too small to show its triangles. */
#include <meshoptimizer.h>

#include "renderer/prepare/builder.h"

/* The simplifier cannot be interrupted, so it is given this many faces at a time. */
enum { CHUNK_FACES = 1 << 18 };

struct simplifier {
    struct mesh_builder *builder;
    const struct mesh *source;
    double fraction; /* of the faces to keep */
    float error;
    uint32_t *local_of; /* by the source's vertex; NO_INDEX outside the chunk in hand */
};

/* The chunk's border is held still, so chunks, materials and parts still meet. */
static void simplify_chunk(struct simplifier *simplifier, uint32_t first, uint32_t count,
                           uint32_t group) {
    struct mesh_builder *builder = simplifier->builder;
    struct task *task = builder->task;
    uint32_t *indices = task_alloc(task, count, 3 * sizeof *indices);
    uint32_t *vertices = task_alloc(task, count, 3 * sizeof *vertices), vertex_count = 0;
    struct vec3 *positions = task_alloc(task, count, 3 * sizeof *positions);
    for (uint32_t i = 0; i < 3 * count; i++) {
        uint32_t vertex = simplifier->source->indices[3 * first + i];
        if (simplifier->local_of[vertex] == NO_INDEX) {
            positions[vertex_count] = simplifier->source->positions[vertex];
            vertices[vertex_count] = vertex;
            simplifier->local_of[vertex] = vertex_count++;
        }
        indices[i] = simplifier->local_of[vertex];
    }
    float extent = meshopt_simplifyScale(&positions->x, vertex_count, sizeof *positions);
    size_t kept = meshopt_simplify(indices, indices, 3 * count, &positions->x, vertex_count,
                                   sizeof *positions, 3 * (size_t)(count * simplifier->fraction),
                                   simplifier->error / extent, meshopt_SimplifyLockBorder, NULL);
    for (size_t i = 0; i < kept; i++)
        builder->corners[3 * builder->mesh.face_count + i] = vertices[indices[i]];
    for (size_t i = 0; i < kept / 3; i++)
        builder->face_groups[builder->mesh.face_count++] = group;
    for (uint32_t i = 0; i < vertex_count; i++)
        simplifier->local_of[vertices[i]] = NO_INDEX;
    pool_free(indices);
    pool_free(vertices);
    pool_free(positions);
    task_check_time(task);
}

void simplify_faces(struct mesh_builder *builder, const struct mesh *mesh, uint32_t face_count,
                    float error) {
    start_from_mesh(builder, mesh);
    builder->filtered_normals =
        mesh->filtered_normals == mesh->normals ? NULL : mesh->filtered_normals;
    struct simplifier simplifier = {builder, mesh, fmin((double)face_count / mesh->face_count, 1),
                                    error, task_unset_indices(builder->task, mesh->vertex_count)};
    for (uint32_t i = 0; i < mesh->group_count; i++)
        for (uint32_t done = 0; done < mesh->groups[i].count; done += CHUNK_FACES) {
            uint32_t left = mesh->groups[i].count - done;
            simplify_chunk(&simplifier, mesh->groups[i].first + done,
                           left < CHUNK_FACES ? left : CHUNK_FACES, i);
        }
    pool_free(simplifier.local_of);
}
