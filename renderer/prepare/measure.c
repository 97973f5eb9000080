/* Measures of the finished surface that later choose how it is drawn and from where. */
#include "renderer/prepare/surface.h"

/* How far the curve that an edge's end normals suggest bulges from it. */
static float bulge_of(const struct mesh *mesh, uint32_t a, uint32_t b) {
    struct vec3 along = sub3(mesh->positions[b], mesh->positions[a]);
    return (fabsf(dot3(along, mesh->contour_normals[a])) +
            fabsf(dot3(along, mesh->contour_normals[b]))) /
           8;
}

struct region_sums {
    double bulge, weight;
    bool noisy;
    uint32_t piece;
    double area, seen[3]; /* along each axis, signed */
};

static void measure_blankness(struct mesh *mesh, const struct region_sums *sums,
                              const double seen[3]) {
    for (uint32_t region = 0; region < mesh->region_count; region++)
        for (int axis = 0; axis < 3; axis++) {
            double area = sums[region].seen[axis];
            float *blankness = &mesh->blankness[axis][area > 0];
            if (fabs(area) > 0.999 * sums[region].area)
                *blankness = greater(*blankness, (float)(2 * fabs(area) / seen[axis]));
        }
}

void surface_measure_regions(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    struct region_sums *sums = task_zeroed(surface->task, mesh->region_count, sizeof *sums);
    double seen[3] = {0}; /* along each axis, from both sides */
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        struct region_sums *sum = &sums[mesh->regions[at[0]]];
        double area = surface->areas[face];
        double bulge = greater(bulge_of(mesh, at[0], at[1]),
                               greater(bulge_of(mesh, at[1], at[2]), bulge_of(mesh, at[2], at[0])));
        /* Weighted by the bulge itself, so that flat stretches do not hide a coarse curve. */
        sum->bulge += area * bulge * bulge;
        sum->weight += area * bulge;
        sum->area += area;
        sum->piece = surface->face_shells[face];
        const struct shell *shell = &surface->shells[surface->face_shells[face]];
        sum->noisy = shell->scan && shell->face_count >= FEWEST_FACES_OF_DENSE_SCAN &&
                     !surface_item(surface, face)->model->exact_normals;
        for (int axis = 0; axis < 3; axis++) {
            sum->seen[axis] += area * component3(mesh->planes[face].normal, axis);
            seen[axis] += area * fabsf(component3(mesh->planes[face].normal, axis));
        }
    }
    mesh->region_facts = task_alloc(surface->task, mesh->region_count, sizeof *mesh->region_facts);
    for (uint32_t region = 0; region < mesh->region_count; region++)
        mesh->region_facts[region] =
            (struct region){sums[region].piece,
                            sums[region].weight > 0 ? sums[region].bulge / sums[region].weight : 0,
                            sums[region].noisy};
    measure_blankness(mesh, sums, seen);
    pool_free(sums);
}
