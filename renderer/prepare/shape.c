#include "renderer/prepare/shape.h"

#include <assert.h>

#include "renderer/mesh/compose.h"
#include "renderer/mesh/invariants.h"
#include "renderer/mesh/mesh_arrays.h"
#include "renderer/prepare/features/features.h"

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

static void builder_finish(struct mesh_builder *builder) {
    void *spent[] = {builder->brep_faces, builder->source_vertices, builder->fillers,
                     builder->backed,     builder->normals,         builder->uvs,
                     builder->colors,     builder->points,          builder->corners,
                     builder->ends,       builder->face_groups,     builder->face_shells,
                     builder->areas,      builder->non_manifold,    builder->positions};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
}

struct mesh shape_prepare(struct mesh_builder *builder, const struct instance *like) {
    void (*const steps[])(struct mesh_builder *) = {
        weld_vertices, order_faces,         pair_half_edges, orient_shells, find_face_planes,
        fan_holes,     check_given_normals, find_creases,    make_vertices, measure_regions,
        locate_groups, flag_features,       flag_faces,
    };
    struct mesh *mesh = &builder->mesh;
    for (size_t i = 0; mesh->face_count && i < sizeof steps / sizeof *steps; i++) {
        steps[i](builder);
        task_spend(builder->task, (uint64_t)30 * mesh->face_count);
    }
    builder_finish(builder);
    if (mesh->face_count == 0) {
        mesh_finish(mesh);
        return *mesh;
    }
    mesh_make_instance(builder->task, mesh, like);
    assert(!mesh_broken_invariant(mesh));
    return *mesh;
}
