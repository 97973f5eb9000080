/*
 * Vertices welded into one point move together, so the hull has no gaps at corners. A point on
 * the outline moves to the mitre of its outline edges, which keeps the width even; any other
 * follows its normal.
 */
#include "renderer/lines/hull.h"

static const float LONGEST_MITRE = 2;

/* The least-squares equations for a move of one pixel along each of several normals. */
struct mitre {
    float xx, xy, yy;
    struct vec2 sum;
    struct vec3 normal;
};

static void add_outline_edge(const struct visible_set *visible, uint32_t edge,
                             struct mitre *mitres) {
    const struct mesh *mesh = visible->mesh;
    uint32_t ends[2] = {mesh->indices[edge], mesh->indices[next_half_edge(edge)]};
    struct vec3 along = sub3(screen_position(visible, ends[1]), screen_position(visible, ends[0]));
    float side = visible->facings[edge / 3] == FACING_FRONT ? 1 : -1;
    struct vec2 out = scale2(unit2((struct vec2){-along.y, along.x}), side);
    for (int i = 0; i < 2 && isfinite(out.x); i++) {
        struct mitre *mitre = &mitres[mesh->points[ends[i]]];
        mitre->xx += out.x * out.x;
        mitre->xy += out.x * out.y;
        mitre->yy += out.y * out.y;
        mitre->sum = add2(mitre->sum, out);
    }
}

/* A concave edge is on no outline that can be seen. */
static bool is_on_outline(const struct visible_set *visible, uint32_t edge) {
    uint32_t twin = visible->mesh->twins[edge];
    if (twin == NO_INDEX)
        return visible->facings[edge / 3] != FACING_EDGE_ON;
    return visible->facings[edge / 3] == FACING_FRONT &&
           visible->facings[twin / 3] != FACING_FRONT && mesh_is_convex_at(visible->mesh, edge);
}

static struct vec2 offset_of(const struct camera *camera, const struct mitre *mitre) {
    if (mitre->xx + mitre->yy == 0) {
        struct vec3 normal = camera_to_view(camera, unit3(mitre->normal));
        return (struct vec2){normal.x, -normal.y};
    }
    float damping = 0.01f * (mitre->xx + mitre->yy), xx = mitre->xx + damping,
          yy = mitre->yy + damping;
    struct vec2 offset = scale2((struct vec2){yy * mitre->sum.x - mitre->xy * mitre->sum.y,
                                              xx * mitre->sum.y - mitre->xy * mitre->sum.x},
                                1.01f / (xx * yy - mitre->xy * mitre->xy));
    return scale2(unit2(offset), lesser(length2(offset), LONGEST_MITRE));
}

struct vec2 *hull_offsets(struct task *task, const struct visible_set *visible, float width) {
    const struct mesh *mesh = visible->mesh;
    struct mitre *mitres = task_zeroed(task, mesh->point_count, sizeof *mitres);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        mitres[mesh->points[vertex]].normal =
            add3(mitres[mesh->points[vertex]].normal, mesh->contour_normals[vertex]);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (is_on_outline(visible, edge))
            add_outline_edge(visible, edge, mitres);
    struct vec2 *offsets = task_alloc(task, mesh->vertex_count, sizeof *offsets);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        offsets[vertex] = scale2(offset_of(visible->camera, &mitres[mesh->points[vertex]]), width);
    pool_free(mitres);
    return offsets;
}
