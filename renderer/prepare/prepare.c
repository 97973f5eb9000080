#include "renderer/prepare/prepare.h"

#include <assert.h>
#include <stdlib.h>

#include "renderer/mesh/invariants.h"
#include "renderer/mesh/mesh_arrays.h"
#include "renderer/prepare/repair/builder.h"

static void locate_groups(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    for (uint32_t group = 0, face = 0; group < mesh->group_count; group++) {
        mesh->groups[group].first = face;
        while (face < mesh->face_count && builder->face_groups[face] == group)
            face++;
        mesh->groups[group].count = face - mesh->groups[group].first;
    }
}

static void flag_faces(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    mesh->two_sided = task_alloc(builder->task, mesh->face_count, sizeof *mesh->two_sided);
    mesh->slivers = task_alloc(builder->task, mesh->face_count, sizeof *mesh->slivers);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const struct shell *shell = face_shell(builder, face);
        bool one_sided = shell->backed || (shell->one_sided && face_is_single_sided(builder, face));
        if (one_sided && !mesh->one_sided)
            mesh->one_sided = task_zeroed(builder->task, mesh->face_count, sizeof *mesh->one_sided);
        if (one_sided)
            mesh->one_sided[face] = true;
        mesh->two_sided[face] = shell->two_sided || shell->inward;
        mesh->slivers[face] = builder->areas[face] == 0;
        mesh->machined_face_count += shell->class == SURFACE_MACHINED;
    }
}

static struct mesh *detach_from_task(struct mesh_builder *builder) {
    void *spent[] = {builder->brep_faces,  builder->source_vertices,
                     builder->fillers,     builder->backed,
                     builder->normals,     builder->uvs,
                     builder->colors,      builder->item_starts,
                     builder->points,      builder->corners,
                     builder->ends,        builder->face_groups,
                     builder->face_shells, builder->areas,
                     builder->non_manifold};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return mesh_detach(builder->task, &builder->mesh);
}

static struct mesh *build_mesh(struct mesh_builder *builder) {
    void (*const steps[])(struct mesh_builder *) = {
        weld_vertices, order_faces,         pair_half_edges, orient_shells, find_face_planes,
        fan_holes,     check_given_normals, find_creases,    make_vertices, measure_regions,
        locate_groups, flag_features,       flag_faces,
    };
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        task_check_time(builder->task);
        steps[i](builder);
    }
    assert(!mesh_broken_invariant(&builder->mesh));
    return detach_from_task(builder);
}

static void destroy_held_mesh(void *held) {
    mesh_destroy(*(struct mesh **)held);
}

/* Frees the coarse mesh, which a guard holds. */
static struct mesh *subdivide(struct task *task, const struct scene *scene, struct mesh **coarse) {
    struct mesh_builder builder = {.task = task, .scene = scene, .source = *coarse};
    subdivide_faces(&builder, *coarse);
    struct mesh *mesh = build_mesh(&builder);
    pool_free(coarse);
    return mesh;
}

struct mesh *mesh_prepare(struct task *task, const struct scene *scene) {
    struct mesh_builder builder = {.task = task, .scene = scene};
    merge_scene(&builder);
    bool subdivides = false;
    for (size_t i = 0; i < scene->count; i++)
        subdivides |= scene->items[i].spec->subdivide > 0;
    if (!subdivides)
        return build_mesh(&builder);
    struct mesh **coarse = task_guard(task, sizeof *coarse, destroy_held_mesh);
    *coarse = build_mesh(&builder);
    return subdivide(task, scene, coarse);
}

struct mesh *mesh_simplify(struct task *task, const struct scene *scene, const struct mesh *mesh,
                           uint32_t face_count, float error) {
    struct mesh_builder builder = {.task = task, .scene = scene, .source = mesh};
    simplify_faces(&builder, mesh, face_count, error);
    return build_mesh(&builder);
}

void mesh_destroy(struct mesh *mesh) {
    if (!mesh)
        return;
    pool_finish(&mesh->pool);
    free(mesh);
}
