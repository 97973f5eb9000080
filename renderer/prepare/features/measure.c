/* Measures of the finished surface that later choose how it is drawn and from where. */
#include "renderer/prepare/features/features.h"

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
    double area, flat_area;
    struct point area_vector;
};

/* A sculpture may stand on a machined base, and be one shell with it. */
static bool is_free_form(const struct mesh_builder *builder, const struct region_sums *sums) {
    const struct scene_item *item = &builder->item;
    if (face_shell(builder, sums->face)->class != SURFACE_MACHINED)
        return true;
    return item->spec->surface == SURFACE_AUTO && !item->model->exact_normals &&
           sums->flat_area < PREPARE.free_form_flat_share * sums->area;
}

void measure_regions(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    struct region_sums *sums = task_zeroed(builder->task, mesh->region_count, sizeof *sums);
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
        sum->noisy = shell_is_dense_scan(shell) && !builder->item.model->exact_normals;
        sum->area_vector =
            point_step(sum->area_vector, point_load(&mesh->planes[face].normal.x), area);
    }
    mesh->region_table = task_alloc(builder->task, mesh->region_count, sizeof *mesh->region_table);
    for (uint32_t i = 0; i < mesh->region_count; i++) {
        struct region *region = &mesh->region_table[i];
        *region = (struct region){
            sums[i].shell, sums[i].weight > 0 ? sums[i].bulge / sums[i].weight : 0, sums[i].noisy,
            sums[i].area, .free_form = is_free_form(builder, &sums[i])};
        point_store(sums[i].area_vector, &region->area_vector.x);
    }
    pool_free(sums);
}

/* The area that is seen along an axis, if nothing hid anything, from one side. */
static double projected_area(const struct mesh *mesh, int axis) {
    double sum = 0;
    for (const uint32_t *at = mesh->indices; at < mesh->indices + 3 * mesh->face_count; at += 3)
        sum += fabsf(component3(
            triangle_cross(mesh->positions[at[0]], mesh->positions[at[1]], mesh->positions[at[2]]),
            axis));
    return sum / 4;
}

void find_bare_walls(struct mesh *mesh) {
    for (int axis = 0; axis < 3; axis++) {
        double walls[2] = {0, 0}, least_projected = 0; /* the largest, by the way that it faces */
        for (uint32_t i = 0; i < mesh->region_count; i++) {
            double area = component3(mesh->region_table[i].area_vector, axis);
            least_projected += fabs(area) / 2;
            if (fabs(area) > PREPARE.flat_wall_share * mesh->region_table[i].area)
                walls[area > 0] = fmax(walls[area > 0], fabs(area));
        }
        if (fmax(walls[0], walls[1]) <= PREPARE.bare_wall_share * least_projected)
            continue;
        double projected = projected_area(mesh, axis);
        for (int side = 0; side < 2; side++)
            mesh->bare_walls[axis][side] = walls[side] > PREPARE.bare_wall_share * projected &&
                                           walls[!side] < PREPARE.featured_wall_share * projected;
    }
}
