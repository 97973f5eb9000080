/* Flags and lists the edges that may be drawn, or need anti-aliasing, from any view. */
#include "renderer/prepare/features/features.h"

static bool same_material(const struct mesh_builder *builder, uint32_t face, uint32_t other) {
    const struct group *groups = builder->mesh.groups;
    return groups[builder->face_groups[face]].material ==
           groups[builder->face_groups[other]].material;
}

static bool vertices_differ(const struct mesh *mesh, uint32_t a, uint32_t b) {
    return a != b && ((mesh->colors && mesh->colors[a] != mesh->colors[b]) ||
                      dot3(mesh->normals[a], mesh->normals[b]) < PREPARE.seam_cosine);
}

static bool lies_in_a_cut(const struct mesh_builder *builder, uint32_t edge) {
    struct line3 line = mesh_edge_line(&builder->mesh, edge);
    for (int i = 0; i < builder->plane_count; i++) {
        struct plane plane = builder->planes[i];
        if (greater(fabsf(dot3(plane.normal, line.ends[0]) - plane.offset),
                    fabsf(dot3(plane.normal, line.ends[1]) - plane.offset)) <
            PREPARE.section_distance)
            return true;
    }
    return false;
}

static uint8_t flags_of_edge(const struct mesh_builder *builder, uint32_t edge) {
    const struct mesh *mesh = &builder->mesh;
    uint32_t twin = mesh->twins[edge];
    if (twin == NO_INDEX)
        return EDGE_BOUNDARY | (lies_in_a_cut(builder, edge) ? EDGE_SECTION : 0);
    if (builder->plane_count && edge_borders_cap(builder, edge))
        return EDGE_CREASE | EDGE_SECTION;
    bool seam = vertices_differ(mesh, mesh->indices[edge], mesh->indices[next_half_edge(twin)]) ||
                vertices_differ(mesh, mesh->indices[next_half_edge(edge)], mesh->indices[twin]);
    bool tangent = !(mesh->edge_flags[edge] & EDGE_CREASE) && edge_joins_brep_faces(builder, edge);
    return mesh->edge_flags[edge] | (tangent ? EDGE_TANGENT : 0) | (seam ? EDGE_SEAM : 0) |
           (same_material(builder, edge / 3, twin / 3) ? 0 : EDGE_MATERIAL);
}

void flag_features(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    LIST(uint32_t) features = {0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t twin = mesh->twins[edge];
        uint8_t flags = twin < edge ? 0 : flags_of_edge(builder, edge);
        if (!flags)
            continue;
        mesh->edge_flags[edge] = flags;
        if (twin != NO_INDEX)
            mesh->edge_flags[twin] = flags;
        LIST_ADD(builder->task, features, edge);
    }
    mesh->features = features.items;
    mesh->feature_count = features.count;
}
