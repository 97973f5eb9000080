/*
 * Finds T-junctions: an open edge with a run of shorter open edges lying along it. The surface is
 * whole there, however its triangles are connected, so a flat one must not get a boundary line.
 */
#include "renderer/prepare/surface.h"

static const float SLIT_WIDTH = 2e-5f;
static const float FLAT_ENOUGH =
    0.85f; /* cosine; a sharper slit keeps its line, as a crease would */
enum { MOST_STEPS = 64, MOST_EDGES_AT_A_POINT = 16 };

/* An open edge as seen from one of its ends. */
struct spoke {
    uint32_t edge, far_point, next;
};

struct rims {
    struct surface *surface;
    uint32_t *heads; /* each point's first spoke */
    LIST(struct spoke) spokes;
};

static void add_spoke(struct rims *rims, uint32_t edge, uint32_t point, uint32_t far_point) {
    LIST_ADD(rims->surface->task, rims->spokes,
             (struct spoke){edge, far_point, rims->heads[point]});
    rims->heads[point] = rims->spokes.count - 1;
}

/* The open edge that carries on from `point` along `edge`, level with it; NULL if there is none. */
static const struct spoke *step_along(const struct rims *rims, uint32_t edge, uint32_t point) {
    const struct surface *surface = rims->surface;
    const struct plane *planes = surface->mesh.planes;
    struct vec3 from = surface->points[point],
                left = sub3(surface_point(surface, next_half_edge(edge)), from);
    struct vec3 heading = unit3(left);
    int patience = MOST_EDGES_AT_A_POINT;
    for (uint32_t i = rims->heads[point]; i != NO_INDEX && patience--;
         i = rims->spokes.items[i].next) {
        const struct spoke *spoke = &rims->spokes.items[i];
        struct vec3 step = sub3(surface->points[spoke->far_point], from);
        float advance = dot3(step, heading);
        if (spoke->edge != edge && advance > 0 && advance < length3(left) + SLIT_WIDTH &&
            length3(cross3(step, heading)) < SLIT_WIDTH &&
            fabsf(dot3(planes[edge / 3].normal, planes[spoke->edge / 3].normal)) > FLAT_ENOUGH)
            return spoke;
    }
    return NULL;
}

static void seal_if_slit(const struct rims *rims, uint32_t edge) {
    struct surface *surface = rims->surface;
    uint32_t run[MOST_STEPS], count = 0, point = surface->ends[edge];
    while (point != surface->ends[next_half_edge(edge)]) {
        const struct spoke *spoke = count < MOST_STEPS ? step_along(rims, edge, point) : NULL;
        if (!spoke)
            return;
        run[count++] = spoke->edge;
        point = spoke->far_point;
    }
    surface->mesh.edge_flags[edge] = EDGE_SEAM;
    for (uint32_t i = 0; i < count; i++)
        surface->mesh.edge_flags[run[i]] = EDGE_SEAM;
}

void surface_seal_slits(struct surface *surface) {
    const struct mesh *mesh = &surface->mesh;
    if (mesh->boundary_edges == 0)
        return;
    struct rims rims = {surface, .heads = task_unset_indices(surface->task, mesh->point_count)};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh->twins[edge] == NO_INDEX) {
            add_spoke(&rims, edge, surface->ends[edge], surface->ends[next_half_edge(edge)]);
            add_spoke(&rims, edge, surface->ends[next_half_edge(edge)], surface->ends[edge]);
        }
    for (size_t i = 0; i < rims.spokes.count; i += 2) {
        seal_if_slit(&rims, rims.spokes.items[i].edge);
        task_spend(surface->task, 30);
    }
    pool_free(rims.heads);
    pool_free(rims.spokes.items);
}
