/*
 * Vertices welded into one point move together, so the hull has no gaps at corners. A point on
 * the outline moves to the mitre of its outline edges, which keeps the width even; any other
 * follows its normal.
 */
#include "renderer/lines/hull.h"

static const float LONGEST_MITRE = 2;

/* The least-squares equations for a move of one pixel along each of several normals. */
struct pull {
    float xx, xy, yy;
    struct vec2 sum;
    struct vec3 normal;
};

static void pull_along_edge(const struct sight *sight, uint32_t edge, struct pull *pulls) {
    const struct mesh *mesh = sight->mesh;
    uint32_t ends[2] = {mesh->indices[edge], mesh->indices[next_half_edge(edge)]};
    struct vec3 along = sub3(seen_at(sight, ends[1]), seen_at(sight, ends[0]));
    float side = sight->facings[edge / 3] == FACING_FRONT ? 1 : -1;
    struct vec2 out = scale2(unit2((struct vec2){-along.y, along.x}), side);
    for (int i = 0; i < 2 && isfinite(out.x); i++) {
        struct pull *pull = &pulls[mesh->points[ends[i]]];
        pull->xx += out.x * out.x;
        pull->xy += out.x * out.y;
        pull->yy += out.y * out.y;
        pull->sum = add2(pull->sum, out);
    }
}

/* A valley's edge is on no outline that can be seen. */
static bool is_on_outline(const struct sight *sight, uint32_t edge) {
    uint32_t twin = sight->mesh->twins[edge];
    if (twin == NO_INDEX)
        return sight->facings[edge / 3] != FACING_EDGE_ON;
    return sight->facings[edge / 3] == FACING_FRONT && sight->facings[twin / 3] != FACING_FRONT &&
           mesh_is_convex_at(sight->mesh, edge);
}

static struct vec2 push_of(const struct camera *camera, const struct pull *pull) {
    if (pull->xx + pull->yy == 0) {
        struct vec3 normal = camera_to_view(camera, unit3(pull->normal));
        return (struct vec2){normal.x, -normal.y};
    }
    float damping = 0.01f * (pull->xx + pull->yy), xx = pull->xx + damping, yy = pull->yy + damping;
    struct vec2 push = scale2((struct vec2){yy * pull->sum.x - pull->xy * pull->sum.y,
                                            xx * pull->sum.y - pull->xy * pull->sum.x},
                              1.01f / (xx * yy - pull->xy * pull->xy));
    return scale2(unit2(push), lesser(length2(push), LONGEST_MITRE));
}

struct vec2 *hull_pushes(struct task *task, const struct sight *sight, float width) {
    const struct mesh *mesh = sight->mesh;
    struct pull *pulls = task_zeroed(task, mesh->point_count, sizeof *pulls);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        pulls[mesh->points[vertex]].normal =
            add3(pulls[mesh->points[vertex]].normal, mesh->contour_normals[vertex]);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (is_on_outline(sight, edge))
            pull_along_edge(sight, edge, pulls);
    struct vec2 *pushes = task_alloc(task, mesh->vertex_count, sizeof *pushes);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        pushes[vertex] = scale2(push_of(sight->camera, &pulls[mesh->points[vertex]]), width);
    pool_free(pulls);
    return pushes;
}
