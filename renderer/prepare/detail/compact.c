/* Makes a mesh of what decimation has left. Faces keep their order. */
#include <assert.h>

#include "renderer/mesh/invariants.h"
#include "renderer/mesh/mesh_arrays.h"
#include "renderer/prepare/detail/decimation.h"

struct compactor {
    const struct decimation *work;
    struct mesh mesh;
    uint32_t *faces; /* each one's number in the full mesh */
};

#define GATHER(array, numbers, count) \
    (mesh->array = task_gather(task, full->array, numbers, count, sizeof *full->array))
#define COPY(array, count) (mesh->array = task_copy(task, full->array, count, sizeof *full->array))

static void number_faces(struct compactor *compactor) {
    const struct decimation *work = compactor->work;
    struct mesh *mesh = &compactor->mesh;
    mesh->face_remap = task_unset_indices(work->task, work->mesh->face_count);
    mesh->face_count = 0;
    for (struct group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++) {
        uint32_t first = mesh->face_count;
        for (uint32_t face = group->first; face < group->first + group->count; face++)
            if (work->merged_into[face] == NO_INDEX)
                compactor->faces[mesh->face_remap[face] = mesh->face_count++] = face;
        group->first = first;
        group->count = mesh->face_count - first;
    }
    for (uint32_t face = 0; face < work->mesh->face_count; face++) {
        uint32_t survivor = face;
        while (mesh->face_remap[survivor] == NO_INDEX)
            survivor = work->merged_into[survivor];
        mesh->face_remap[face] = mesh->face_remap[survivor];
    }
    mesh->machined_face_count -= work->mesh->face_count - mesh->face_count;
}

static void gather_vertices(struct task *task, const struct mesh *full, struct mesh *mesh) {
    uint32_t *vertices = task_renumber(task, mesh->indices, (size_t)3 * mesh->face_count,
                                       &mesh->vertex_count),
             count = mesh->vertex_count;
    GATHER(positions, vertices, count);
    mesh->contour_normals = mesh->filtered_normals = GATHER(normals, vertices, count);
    if (full->contour_normals != full->normals)
        GATHER(contour_normals, vertices, count);
    if (full->filtered_normals != full->normals)
        GATHER(filtered_normals, vertices, count);
    GATHER(uvs, vertices, count);
    GATHER(colors, vertices, count);
    GATHER(brep_faces, vertices, count);
    GATHER(regions, vertices, count);
    pool_free(task_renumber(task, GATHER(points, vertices, count), count, &mesh->point_count));
    pool_free(vertices);
}

static void link_edges(struct compactor *compactor) {
    const struct decimation *work = compactor->work;
    struct mesh *mesh = &compactor->mesh;
    LIST(uint32_t) features = {0};
    mesh->twins = task_gather(work->task, work->twins, compactor->faces, mesh->face_count,
                              3 * sizeof *mesh->twins);
    mesh->edge_flags =
        task_gather(work->task, work->edge_flags, compactor->faces, mesh->face_count, 3);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t twin = mesh->twins[edge];
        mesh->twins[edge] = twin == NO_INDEX ? NO_INDEX : 3 * mesh->face_remap[twin / 3] + twin % 3;
        mesh->edge_flags[edge] &= ~EDGE_BORDER;
        if (mesh->edge_flags[edge] && mesh->twins[edge] > edge)
            LIST_ADD(work->task, features, edge);
    }
    mesh->features = features.items;
    mesh->feature_count = features.count;
}

static bool has_moved(const struct decimation *work, uint32_t face) {
    const uint32_t *now = &work->indices[3 * face], *before = &work->mesh->indices[3 * face];
    return now[0] != before[0] || now[1] != before[1] || now[2] != before[2];
}

/* The regions keep their bulges, so that a silhouette is smooth wherever the full mesh's is. */
static void renew_planes(struct compactor *compactor) {
    struct mesh *mesh = &compactor->mesh;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        if (!has_moved(compactor->work, compactor->faces[face]))
            continue;
        const uint32_t *at = &mesh->indices[3 * face];
        struct vec3 corner = mesh->positions[at[0]],
                    normal = unit3(
                        triangle_cross(corner, mesh->positions[at[1]], mesh->positions[at[2]]));
        mesh->planes[face] = (struct plane){normal, dot3(normal, corner)};
        mesh->slivers[face] = false;
    }
}

struct mesh *decimation_mesh(const struct decimation *work) {
    struct task *task = work->task;
    const struct mesh *full = work->mesh;
    struct compactor compactor = {work, mesh_without_arrays(full),
                                  task_alloc(task, full->face_count, sizeof(uint32_t))};
    struct mesh *mesh = &compactor.mesh;
    mesh->deviation = work->error;
    mesh->instance_count = 0;
    COPY(warnings, 1);
    COPY(groups, full->group_count);
    COPY(region_table, full->region_count);
    COPY(shells, full->shell_count);
    COPY(marked, full->marked_count);
    COPY(marked_parts, full->marked_count);
    COPY(hole_fans, full->hole_fan_count);
    COPY(placements, pool_size(full->placements) / sizeof *full->placements);
    number_faces(&compactor);
    mesh->indices = task_gather(task, work->indices, compactor.faces, mesh->face_count,
                                3 * sizeof *mesh->indices);
    GATHER(two_sided, compactor.faces, mesh->face_count);
    GATHER(one_sided, compactor.faces, mesh->face_count);
    GATHER(slivers, compactor.faces, mesh->face_count);
    GATHER(planes, compactor.faces, mesh->face_count);
    gather_vertices(task, full, mesh);
    link_edges(&compactor);
    renew_planes(&compactor);
    void *spent[] = {compactor.faces, work->indices, work->twins, work->edge_flags,
                     work->merged_into};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    assert(!mesh_broken_invariant(mesh));
    return mesh_detach(task, mesh);
}
