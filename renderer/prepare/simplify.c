/* A lighter copy of a mesh, for pictures too small to show its triangles. */
#include <meshoptimizer.h>
#include <string.h>

#include "renderer/prepare/builder.h"

/* The simplifier cannot be interrupted, so it is given this many faces at a time. */
enum { CHUNK_FACES = 1 << 18 };

static void *copy_of(struct task *task, const void *values, size_t count, size_t size) {
    return values ? memcpy(task_alloc(task, count, size), values, count * size) : NULL;
}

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

static void start_from_mesh(struct mesh_builder *builder, const struct mesh *mesh) {
    struct task *task = builder->task;
    struct mesh *copy = &builder->mesh;
    memcpy(copy->centre, mesh->centre, sizeof mesh->centre);
    memcpy(copy->min, mesh->min, sizeof mesh->min);
    memcpy(copy->max, mesh->max, sizeof mesh->max);
    copy->radius = mesh->radius;
    copy->groups =
        copy_of(task, mesh->groups, copy->group_count = mesh->group_count, sizeof *mesh->groups);
    copy->marked =
        copy_of(task, mesh->marked, copy->marked_count = mesh->marked_count, sizeof *mesh->marked);
    copy->marked_parts =
        copy_of(task, mesh->marked_parts, mesh->marked_count, sizeof *mesh->marked_parts);
    copy->placements =
        copy_of(task, mesh->placements, builder->scene->count, sizeof *mesh->placements);
    uint32_t count = builder->vertex_count = mesh->vertex_count;
    builder->positions = copy_of(task, mesh->positions, count, sizeof *mesh->positions);
    builder->normals = copy_of(task, mesh->normals, count, sizeof *mesh->normals);
    builder->filtered_normals =
        mesh->filtered_normals == mesh->normals ? NULL : mesh->filtered_normals;
    builder->uvs = copy_of(task, mesh->uvs, count, sizeof *mesh->uvs);
    builder->colors = copy_of(task, mesh->colors, count, sizeof *mesh->colors);
    builder->item_starts = find_item_starts(task, builder->scene, mesh);
    builder->corners = task_alloc(task, mesh->face_count, 3 * sizeof *builder->corners);
    builder->face_groups = task_alloc(task, mesh->face_count, sizeof *builder->face_groups);
}

void simplify_faces(struct mesh_builder *builder, const struct mesh *mesh, uint32_t face_count,
                    float error) {
    start_from_mesh(builder, mesh);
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
