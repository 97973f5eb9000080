/*
 * Guesses what each shell is. A machined part has flat faces, or sharp edges that close into loops.
 * The sharp edges of a scan or a low-poly figure trail off everywhere, if it has any.
 */
#include "renderer/prepare/features/features.h"

struct shell_stats {
    uint32_t creases, loose_ends, first_face;
    double area, flat_area;
    struct vec3 low, high;
};

static struct shell_stats *gather_stats(struct mesh_builder *builder,
                                        const uint8_t *lines_at_points) {
    const struct mesh *mesh = &builder->mesh;
    struct shell_stats *all = task_alloc(builder->task, mesh->shell_count, sizeof *all);
    for (uint32_t shell = 0; shell < mesh->shell_count; shell++)
        all[shell] = (struct shell_stats){.low = {2, 2, 2}, .high = {-2, -2, -2}};
    for (uint32_t face = mesh->face_count; face-- > 0;) {
        struct shell_stats *stats = &all[builder->face_shells[face]];
        stats->first_face = face;
        stats->area += builder->areas[face];
        stats->flat_area += builder->areas[face] * face_flatness(mesh, face);
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
            stats->low = lesser3(stats->low, corner_position(builder, edge));
            stats->high = greater3(stats->high, corner_position(builder, edge));
            stats->creases += mesh->edge_flags[edge] && mesh->twins[edge] > edge;
            stats->loose_ends +=
                mesh->edge_flags[edge] && lines_at_points[builder->ends[edge]] == 1;
        }
    }
    return all;
}

static bool has_stray_creases(const struct shell_stats *stats) {
    return stats->loose_ends >= PREPARE.fewest_loose_ends &&
           stats->loose_ends > PREPARE.loose_ends_per_crease * stats->creases;
}

static enum surface_class guess_class(const struct shell_stats *stats, uint32_t face_count) {
    bool curved = stats->flat_area < PREPARE.curved_flat_share * stats->area;
    if (!curved || (stats->creases > 0 && !has_stray_creases(stats)))
        return SURFACE_MACHINED;
    return face_count >= PREPARE.fewest_faces_of_scan ? SURFACE_SCAN : SURFACE_ORGANIC;
}

static enum surface_class class_of(const struct mesh_builder *builder,
                                   const struct shell_stats *stats, uint32_t face_count) {
    const struct scene_item *item = &builder->item;
    if (builder->source) {
        uint32_t vertex = builder->source_vertices
                              ? builder->source_vertices[builder->corners[3 * stats->first_face]]
                              : builder->corners[3 * stats->first_face];
        return builder->source->shells[mesh_region_of_vertex(builder->source, vertex)->shell].class;
    }
    if (item->spec->surface != SURFACE_AUTO)
        return item->spec->surface;
    return item->model->exact_normals ? SURFACE_MACHINED : guess_class(stats, face_count);
}

void classify_shells(struct mesh_builder *builder, const uint8_t *lines_at_points) {
    struct shell_stats *all = gather_stats(builder, lines_at_points);
    for (uint32_t i = 0; i < builder->mesh.shell_count; i++) {
        struct shell *shell = &builder->mesh.shells[i];
        shell->class = class_of(builder, &all[i], shell->face_count);
        shell->diameter = length3(sub3(all[i].high, all[i].low));
        /* A modelled figure often has a small fold pulled inside out, and is cheap to draw whole.
         */
        shell->two_sided |= shell->class != SURFACE_MACHINED && has_stray_creases(&all[i]) &&
                            !shell_is_dense_scan(shell);
    }
    pool_free(all);
}
