/* Measures of the finished surface that later choose how it is drawn and from where. */
#include "renderer/prepare/repair/builder.h"

/* The sagitta of the arc that an edge e's end normals suggest: (|e·n₀| + |e·n₁|) / 8. */
static float bulge_of(const struct mesh *mesh, uint32_t a, uint32_t b) {
    struct vec3 along = sub3(mesh->positions[b], mesh->positions[a]);
    return (fabsf(dot3(along, mesh->contour_normals[a])) +
            fabsf(dot3(along, mesh->contour_normals[b]))) /
           8;
}

struct region_sums {
    double bulge, weight;
    bool noisy;
    uint32_t face; /* any one of it */
    uint32_t shell;
    double area, flat_area, projected[3]; /* along each axis, signed */
};

static void measure_flat_shares(struct mesh *mesh, const struct region_sums *sums,
                                const double projected[3]) {
    for (uint32_t region = 0; region < mesh->region_count; region++)
        for (int axis = 0; axis < 3; axis++) {
            double area = sums[region].projected[axis];
            float *flat_share = &mesh->flat_share[axis][area > 0];
            if (fabs(area) > PREPARE.flat_wall_share * sums[region].area)
                *flat_share = greater(*flat_share, (float)(2 * fabs(area) / projected[axis]));
        }
}

/* A sculpture may stand on a machined base, and be one shell with it. */
static bool is_free_form(const struct mesh_builder *builder, const struct region_sums *sums) {
    const struct scene_item *item = face_item(builder, sums->face);
    if (face_shell(builder, sums->face)->class != SURFACE_MACHINED)
        return true;
    return item->spec->surface == SURFACE_AUTO && !item->model->exact_normals &&
           sums->flat_area < PREPARE.free_form_flat_share * sums->area;
}

void measure_regions(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    struct region_sums *sums = task_zeroed(builder->task, mesh->region_count, sizeof *sums);
    double projected[3] = {0}; /* along each axis, from both sides */
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        struct region_sums *sum = &sums[mesh->regions[at[0]]];
        double area = builder->areas[face];
        double bulge = greater(bulge_of(mesh, at[0], at[1]),
                               greater(bulge_of(mesh, at[1], at[2]), bulge_of(mesh, at[2], at[0])));
        /* Weighted by the bulge itself, so that flat stretches do not hide a coarse curve. */
        sum->bulge += area * bulge * bulge;
        sum->weight += area * bulge;
        sum->area += area;
        sum->flat_area += area * face_flatness(mesh, face);
        sum->face = face;
        sum->shell = builder->face_shells[face];
        const struct shell *shell = face_shell(builder, face);
        sum->noisy = shell_is_dense_scan(shell) && !face_item(builder, face)->model->exact_normals;
        for (int axis = 0; axis < 3; axis++) {
            sum->projected[axis] += area * component3(mesh->planes[face].normal, axis);
            projected[axis] += area * fabsf(component3(mesh->planes[face].normal, axis));
        }
    }
    mesh->region_table = task_alloc(builder->task, mesh->region_count, sizeof *mesh->region_table);
    for (uint32_t region = 0; region < mesh->region_count; region++)
        mesh->region_table[region] =
            (struct region){sums[region].shell,
                            sums[region].weight > 0 ? sums[region].bulge / sums[region].weight : 0,
                            sums[region].noisy, is_free_form(builder, &sums[region])};
    measure_flat_shares(mesh, sums, projected);
    pool_free(sums);
}
