/* A lighter copy of a scan, for pictures too small to show its triangles. */
#include <meshoptimizer.h>
#include <string.h>

#include "renderer/prepare/detail/derive.h"

/* The simplifier cannot be interrupted, so it is given this many faces at a time. */
enum { CHUNK_FACES = 1 << 18, CELL_BITS = 5 };

struct simplifier {
    struct mesh_builder *builder;
    const struct mesh *source;
    double fraction; /* of the faces to keep */
    float error;
    uint32_t *local_of; /* by the source's vertex; NO_INDEX outside the chunk in hand */
};

/* The chunk's border is held still, so chunks, materials and parts still meet. */
static void simplify_chunk(struct simplifier *simplifier, const uint32_t *faces, uint32_t count,
                           uint32_t group) {
    struct mesh_builder *builder = simplifier->builder;
    struct task *task = builder->task;
    uint32_t *indices = task_alloc(task, count, 3 * sizeof *indices);
    uint32_t *vertices = task_alloc(task, count, 3 * sizeof *vertices), vertex_count = 0;
    struct vec3 *positions = task_alloc(task, count, 3 * sizeof *positions);
    for (uint32_t i = 0; i < 3 * count; i++) {
        uint32_t vertex = simplifier->source->indices[3 * faces[i / 3] + i % 3];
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

/* Of a grid over the unit sphere, in Morton order. */
static uint32_t cell_of_face(const struct mesh *mesh, uint32_t face) {
    uint32_t cell = 0;
    for (int axis = 0; axis < 3; axis++) {
        float at = component3(mesh->positions[mesh->indices[3 * face]], axis);
        uint32_t place = (uint32_t)clamp((at + 1) / 2 * (1 << CELL_BITS), 0, (1 << CELL_BITS) - 1);
        for (int bit = 0; bit < CELL_BITS; bit++)
            cell |= (place >> bit & 1) << (3 * bit + axis);
    }
    return cell;
}

/* A file may list its faces in any order, and a chunk of scattered ones would be all border. */
static uint32_t *faces_by_place(struct task *task, const struct mesh *mesh,
                                const struct group *group) {
    uint32_t *faces = task_zeroed(task, group->count, sizeof *faces);
    if (group->count <= CHUNK_FACES) {
        for (uint32_t i = 0; i < group->count; i++)
            faces[i] = group->first + i;
        return faces;
    }
    uint32_t *starts = task_zeroed(task, (1 << 3 * CELL_BITS) + 1, sizeof *starts);
    for (uint32_t face = group->first; face < group->first + group->count; face++)
        starts[cell_of_face(mesh, face) + 1]++;
    for (int cell = 0; cell < 1 << 3 * CELL_BITS; cell++)
        starts[cell + 1] += starts[cell];
    for (uint32_t face = group->first; face < group->first + group->count; face++)
        faces[starts[cell_of_face(mesh, face)]++] = face;
    pool_free(starts);
    return faces;
}

/* Their lines and flats would not survive, so they stay whole. Returns how many other faces are
 * left. */
static uint32_t keep_machined_faces(struct mesh_builder *builder, const struct mesh *mesh,
                                    uint32_t *faces, uint32_t group) {
    uint32_t left = 0;
    for (uint32_t i = 0; i < mesh->groups[group].count; i++) {
        if (mesh_shell_of_face(mesh, faces[i])->class != SURFACE_MACHINED) {
            faces[left++] = faces[i];
            continue;
        }
        memcpy(&builder->corners[3 * builder->mesh.face_count], &mesh->indices[3 * faces[i]],
               3 * sizeof *mesh->indices);
        builder->face_groups[builder->mesh.face_count++] = group;
    }
    return left;
}

void simplify_faces(struct mesh_builder *builder, double share, float error) {
    const struct mesh *mesh = builder->source;
    start_from_source(builder);
    builder->filtered_normals =
        mesh->filtered_normals == mesh->normals ? NULL : mesh->filtered_normals;
    struct simplifier simplifier = {builder, mesh, share, error,
                                    task_unset_indices(builder->task, mesh->vertex_count)};
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        uint32_t *faces = faces_by_place(builder->task, mesh, &mesh->groups[i]);
        uint32_t count = keep_machined_faces(builder, mesh, faces, i);
        for (uint32_t done = 0; done < count; done += CHUNK_FACES) {
            uint32_t left = count - done;
            simplify_chunk(&simplifier, faces + done, left < CHUNK_FACES ? left : CHUNK_FACES, i);
        }
        pool_free(faces);
    }
    pool_free(simplifier.local_of);
}
