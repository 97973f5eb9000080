/* The normal cycle's tensor (Cohen-Steiner and Morvan, 2003), over a face and those beside it. */
#include "renderer/prepare/fillets/curvature.h"

#include "renderer/base/parallel.h"
#include "renderer/mesh/section_walk.h"

/* Σ (φ / 2) |e| ê êᵀ over a face's edges, φ being 0 at a crease or a border. */
struct bending {
    struct vec3 diagonal, across; /* xx, yy, zz; and yz, zx, xy */
    float area, turn;             /* the second is Σ |φ| */
};

struct measurer {
    const struct mesh *mesh;
    struct bending *bendings;
    struct principal *principals;
};

static bool is_free_form(const struct mesh *mesh, uint32_t face) {
    return mesh_region_of_vertex(mesh, mesh->indices[3 * face])->free_form;
}

static struct bending bending_of(const struct mesh *mesh, uint32_t face) {
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec3 corners[3] = {mesh->positions[at[0]], mesh->positions[at[1]],
                              mesh->positions[at[2]]};
    struct bending sum = {.area = length3(triangle_cross(corners[0], corners[1], corners[2])) / 2};
    for (uint32_t i = 0; i < 3; i++) {
        if (!mesh_is_smooth_at(mesh, 3 * face + i))
            continue;
        struct vec3 side = sub3(corners[(i + 1) % 3], corners[i]), along = unit3(side);
        float bend = angle_about(along, mesh->planes[face].normal,
                                 mesh->planes[mesh->twins[3 * face + i] / 3].normal);
        sum.diagonal = add_scaled3(sum.diagonal, times3(along, side), bend / 2);
        sum.across = add_scaled3(
            sum.across, (struct vec3){along.y * side.z, along.z * side.x, along.x * side.y},
            bend / 2);
        sum.turn += fabsf(bend);
    }
    return sum;
}

static void find_bendings(struct task *task, void *context, uint32_t first, uint32_t end) {
    const struct measurer *measurer = context;
    for (uint32_t face = first; face < end; face++) {
        measurer->bendings[face] = is_free_form(measurer->mesh, face)
                                       ? (struct bending){0}
                                       : bending_of(measurer->mesh, face);
        task_spend(task, 20);
    }
}

/* aᵀ T b */
static float between(const struct bending *tensor, struct vec3 a, struct vec3 b) {
    struct vec3 mixed = {a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
    return dot3(tensor->diagonal, times3(a, b)) + dot3(tensor->across, mixed);
}

/* A larger neighbour counts for no more than the face itself. */
static struct bending with_neighbours(const struct measurer *measurer, uint32_t face) {
    struct bending sum = measurer->bendings[face];
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        if (!mesh_is_smooth_at(measurer->mesh, edge))
            continue;
        const struct bending *other = &measurer->bendings[measurer->mesh->twins[edge] / 3];
        float weight = lesser(1, measurer->bendings[face].area / (other->area + 1e-20f));
        sum.diagonal = add_scaled3(sum.diagonal, other->diagonal, weight);
        sum.across = add_scaled3(sum.across, other->across, weight);
        sum.area += weight * other->area;
    }
    return sum;
}

static struct principal principal_of(const struct measurer *measurer, uint32_t face) {
    struct bending sum = with_neighbours(measurer, face);
    struct line3 side = mesh_edge_line(measurer->mesh, 3 * face);
    struct vec3 u = unit3(sub3(side.ends[1], side.ends[0])),
                v = cross3(measurer->mesh->planes[face].normal, u);
    float uu = between(&sum, u, u), vv = between(&sum, v, v);
    struct vec2 doubled = {(uu - vv) / 2, between(&sum, u, v)};
    float mean = (uu + vv) / 2, sign = mean < 0 ? -1 : 1, spread = sign * length2(doubled);
    struct vec2 axis = halve_angle(scale2(doubled, sign));
    return (struct principal){{(mean + spread) / sum.area, (mean - spread) / sum.area},
                              add_scaled3(scale3(u, axis.x), v, axis.y),
                              sum.turn > 1e-4f};
}

static void find_principals(struct task *task, void *context, uint32_t first, uint32_t end) {
    const struct measurer *measurer = context;
    for (uint32_t face = first; face < end; face++) {
        measurer->principals[face] = is_free_form(measurer->mesh, face)
                                         ? (struct principal){0}
                                         : principal_of(measurer, face);
        task_spend(task, 20);
    }
}

struct principal *mesh_curvatures(struct task *task, const struct mesh *mesh) {
    bool any = false;
    for (uint32_t region = 0; region < mesh->region_count; region++)
        any |= !mesh->region_table[region].free_form;
    if (!any)
        return NULL;
    struct measurer measurer = {mesh, task_alloc(task, mesh->face_count, sizeof(struct bending)),
                                task_alloc(task, mesh->face_count, sizeof(struct principal))};
    parallel_for_runs(task, mesh->face_count, find_bendings, &measurer);
    parallel_for_runs(task, mesh->face_count, find_principals, &measurer);
    pool_free(measurer.bendings);
    return measurer.principals;
}
