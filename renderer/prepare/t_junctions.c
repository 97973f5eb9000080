/*
 * Finds T-junctions: an open edge with a run of shorter open edges lying along it. The surface is
 * whole there, however its triangles are connected, so a flat one must not get a boundary line.
 */
#include "renderer/prepare/builder.h"

enum { MOST_STEPS = 64 };

/* An open edge as seen from one of its ends. */
struct spoke {
    uint32_t edge, far_point, next;
};

struct boundary {
    struct mesh_builder *builder;
    uint32_t *heads; /* each point's first spoke */
    LIST(struct spoke) spokes;
};

static void add_spoke(struct boundary *boundary, uint32_t edge, uint32_t point,
                      uint32_t far_point) {
    LIST_ADD(boundary->builder->task, boundary->spokes,
             (struct spoke){edge, far_point, boundary->heads[point]});
    boundary->heads[point] = boundary->spokes.count - 1;
}

/* The open edge that carries on from `point` along `edge`, level with it; NULL if there is none. */
static const struct spoke *step_along(const struct boundary *boundary, uint32_t edge,
                                      uint32_t point) {
    const struct mesh_builder *builder = boundary->builder;
    const struct plane *planes = builder->mesh.planes;
    struct vec3 from = builder->points[point],
                left = sub3(corner_position(builder, next_half_edge(edge)), from);
    struct vec3 heading = unit3(left);
    int tries_left = PREPARE.most_edges_at_a_point;
    for (uint32_t i = boundary->heads[point]; i != NO_INDEX && tries_left--;
         i = boundary->spokes.items[i].next) {
        const struct spoke *spoke = &boundary->spokes.items[i];
        struct vec3 step = sub3(builder->points[spoke->far_point], from);
        float advance = dot3(step, heading);
        if (spoke->edge != edge && advance > 0 &&
            advance < length3(left) + PREPARE.t_junction_width &&
            length3(cross3(step, heading)) < PREPARE.t_junction_width &&
            fabsf(dot3(planes[edge / 3].normal, planes[spoke->edge / 3].normal)) >
                PREPARE.t_junction_cosine)
            return spoke;
    }
    return NULL;
}

static void seal_if_t_junction(const struct boundary *boundary, uint32_t edge) {
    struct mesh_builder *builder = boundary->builder;
    uint32_t run[MOST_STEPS], count = 0, point = builder->ends[edge];
    while (point != builder->ends[next_half_edge(edge)]) {
        const struct spoke *spoke = count < MOST_STEPS ? step_along(boundary, edge, point) : NULL;
        if (!spoke)
            return;
        run[count++] = spoke->edge;
        point = spoke->far_point;
    }
    builder->mesh.edge_flags[edge] = EDGE_SEAM;
    for (uint32_t i = 0; i < count; i++)
        builder->mesh.edge_flags[run[i]] = EDGE_SEAM;
}

void seal_t_junctions(struct mesh_builder *builder) {
    const struct mesh *mesh = &builder->mesh;
    if (mesh->boundary_edges == 0)
        return;
    struct boundary boundary = {builder,
                                .heads = task_unset_indices(builder->task, mesh->point_count)};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh->twins[edge] == NO_INDEX) {
            add_spoke(&boundary, edge, builder->ends[edge], builder->ends[next_half_edge(edge)]);
            add_spoke(&boundary, edge, builder->ends[next_half_edge(edge)], builder->ends[edge]);
        }
    for (size_t i = 0; i < boundary.spokes.count; i += 2) {
        seal_if_t_junction(&boundary, boundary.spokes.items[i].edge);
        task_spend(builder->task, 30);
    }
    pool_free(boundary.heads);
    pool_free(boundary.spokes.items);
}
