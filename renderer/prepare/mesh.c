#include "renderer/prepare/mesh.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/prepare/surface.h"

static void locate_groups(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    for (uint32_t group = 0, face = 0; group < mesh->group_count; group++) {
        mesh->groups[group].first = face;
        while (face < mesh->face_count && surface->face_groups[face] == group)
            face++;
        mesh->groups[group].count = face - mesh->groups[group].first;
    }
}

static bool same_material(const struct surface *surface, uint32_t face, uint32_t other) {
    const struct group *groups = surface->mesh.groups;
    return groups[surface->face_groups[face]].material ==
           groups[surface->face_groups[other]].material;
}

static bool vertices_differ(const struct mesh *mesh, uint32_t a, uint32_t b) {
    const float cos_3_degrees = 0.9986f;
    return a != b && ((mesh->colors && mesh->colors[a] != mesh->colors[b]) ||
                      dot3(mesh->normals[a], mesh->normals[b]) < cos_3_degrees);
}

static uint8_t flags_of_edge(const struct surface *surface, uint32_t edge) {
    const struct mesh *mesh = &surface->mesh;
    uint32_t twin = mesh->twins[edge];
    if (twin == NO_INDEX)
        return mesh->edge_flags[edge] ? mesh->edge_flags[edge] : EDGE_BOUNDARY;
    bool seam = vertices_differ(mesh, mesh->indices[edge], mesh->indices[next_half_edge(twin)]) ||
                vertices_differ(mesh, mesh->indices[next_half_edge(edge)], mesh->indices[twin]);
    return mesh->edge_flags[edge] | (seam ? EDGE_SEAM : 0) |
           (same_material(surface, edge / 3, twin / 3) ? 0 : EDGE_MATERIAL);
}

static void list_features(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    LIST(uint32_t) features = {0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t twin = mesh->twins[edge];
        uint8_t flags = twin < edge ? 0 : flags_of_edge(surface, edge);
        if (!flags)
            continue;
        mesh->edge_flags[edge] = flags;
        if (twin != NO_INDEX)
            mesh->edge_flags[twin] = flags;
        LIST_ADD(surface->task, features, edge);
    }
    mesh->features = features.items;
    mesh->feature_count = features.count;
}

static void flag_faces(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    mesh->face_flags = task_alloc(surface->task, mesh->face_count, 1);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const struct shell *shell = &surface->shells[surface->face_shells[face]];
        mesh->face_flags[face] =
            (shell->two_sided ? FACE_TWO_SIDED : 0) |
            (shell->organic || shell->scan ? FACE_ORGANIC : 0) |
            (shell->organic && shell->face_count >= FEWEST_FACES_OF_DENSE_SCAN ? FACE_SCANNED : 0);
    }
}

static struct mesh *detach_from_task(struct surface *surface) {
    struct mesh *mesh = task_alloc_lasting(surface->task, sizeof *mesh);
    *mesh = surface->mesh;
    pool_init(&mesh->pool);
    void *kept[] = {mesh->positions,    mesh->normals, mesh->contour_normals, mesh->calm_normals,
                    mesh->uvs,          mesh->colors,  mesh->points,          mesh->regions,
                    mesh->region_facts, mesh->indices, mesh->twins,           mesh->edge_flags,
                    mesh->face_flags,   mesh->planes,  mesh->groups,          mesh->features,
                    mesh->marked,       mesh->caps,    mesh->placements};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++)
        pool_adopt(&mesh->pool, kept[i]);
    void *spent[] = {surface->normals,     surface->uvs,     surface->colors,  surface->item_starts,
                     surface->points,      surface->corners, surface->ends,    surface->face_groups,
                     surface->face_shells, surface->areas,   surface->tangled, surface->shells};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return mesh;
}

struct mesh *surface_finish(struct surface *surface) {
    void (*const steps[])(struct surface *) = {
        surface_weld,          surface_order,           surface_connect,       surface_orient,
        surface_find_planes,   surface_cap_holes,       surface_check_normals, surface_find_creases,
        surface_make_vertices, surface_measure_regions,

        surface_seal_slits,    locate_groups,           list_features,         flag_faces,
    };
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        task_check_time(surface->task);
        steps[i](surface);
    }
    return detach_from_task(surface);
}

struct mesh *mesh_prepare(struct task *task, const struct scene *scene) {
    struct surface surface = {.task = task, .scene = scene};
    surface_merge(&surface);
    return surface_finish(&surface);
}

void mesh_destroy(struct mesh *mesh) {
    if (!mesh)
        return;
    pool_finish(&mesh->pool);
    free(mesh);
}
