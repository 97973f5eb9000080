/*
 * Over a face, height, normal, colour and texture coordinates are linear. Moving one corner changes
 * each by an amount that is zero along the opposite side. It is measured at the corner of the
 * smaller of the two triangles, which both of them reach.
 */
#include "renderer/prepare/detail/decimation.h"

struct comparison {
    uint32_t vertices[4];   /* the face's, from the corner that moves; and where that moves to */
    float weights[4];       /* the change is this mix of their values */
    struct vec3 per_length; /* one over the squared lengths of the face's sides */
    float shift;            /* by which a contour of any value may move */
};

/* A change along `ignored`, which is a unit vector or zero, does not count. */
static inline float value_cost(const struct comparison *comparison, const struct vec3 values[4],
                               float floor, float ceiling, struct vec3 ignored) {
    struct vec3 miss = {0};
    for (int i = 0; i < 4; i++)
        miss = add_scaled3(miss, values[i], comparison->weights[i]);
    miss = add_scaled3(miss, ignored, -dot3(miss, ignored));
    float gradient = 0;
    for (int i = 0; i < 3; i++) {
        struct vec3 change = sub3(values[(i + 1) % 3], values[i]);
        gradient = greater(gradient, dot3(change, change) * component3(comparison->per_length, i));
    }
    return length3(miss) / lesser(floor + comparison->shift * sqrtf(gradient), ceiling);
}

static inline float normal_cost(const struct comparison *comparison, const struct vec3 *normals) {
    struct vec3 values[4];
    for (int i = 0; i < 4; i++)
        values[i] = normals[comparison->vertices[i]];
    return value_cost(comparison, values, DECIMATION.normal_floor, DECIMATION.normal_ceiling,
                      values[0]);
}

static float uv_cost(const struct comparison *comparison, const struct vec2 *uvs) {
    struct vec3 values[4];
    for (int i = 0; i < 4; i++)
        values[i] =
            (struct vec3){uvs[comparison->vertices[i]].x, uvs[comparison->vertices[i]].y, 0};
    return value_cost(comparison, values, DECIMATION.uv_floor, INFINITY, (struct vec3){0});
}

static float color_cost(const struct comparison *comparison, const uint32_t *colors) {
    struct vec3 values[4], alphas[4];
    for (int i = 0; i < 4; i++) {
        const uint8_t *bytes = (const uint8_t *)&colors[comparison->vertices[i]];
        values[i] = (struct vec3){bytes[0], bytes[1], bytes[2]};
        alphas[i] = (struct vec3){bytes[3], 0, 0};
    }
    return greater(
        value_cost(comparison, values, DECIMATION.color_floor, INFINITY, (struct vec3){0}),
        value_cost(comparison, alphas, DECIMATION.color_floor, INFINITY, (struct vec3){0}));
}

static float appearance_cost(const struct mesh *mesh, const struct comparison *comparison) {
    float cost = normal_cost(comparison, mesh->normals);
    if (mesh->contour_normals != mesh->normals)
        cost = greater(cost, normal_cost(comparison, mesh->contour_normals));
    if (mesh->uvs)
        cost = greater(cost, uv_cost(comparison, mesh->uvs));
    return mesh->colors ? greater(cost, color_cost(comparison, mesh->colors)) : cost;
}

/* A face must have a sound normal, near those of its corners or no further off than it was. */
static bool is_well_shaped(const struct mesh *mesh, const uint32_t vertices[3], struct vec3 cross,
                           struct vec3 cross_before) {
    const struct vec3 *normals = mesh->contour_normals, *at = mesh->positions;
    struct vec3 mean = add3(add3(normals[vertices[0]], normals[vertices[1]]), normals[vertices[2]]);
    struct vec3 a = sub3(at[vertices[1]], at[vertices[0]]),
                b = sub3(at[vertices[2]], at[vertices[0]]);
    float along = dot3(cross, mean), before = dot3(cross_before, mean), size = dot3(cross, cross);
    return along > 0 &&
           size > DECIMATION.least_height * DECIMATION.least_height *
                      greater(dot3(a, a), dot3(b, b)) &&
           (along * along >
                DECIMATION.tilt_cosine * DECIMATION.tilt_cosine * size * dot3(mean, mean) ||
            (dot3(cross, cross_before) > 0 &&
             along * along * dot3(cross_before, cross_before) >= before * before * size));
}

float corner_move_cost(const struct decimation *decimation, uint32_t corner, uint32_t vertex,
                       float limit) {
    const struct mesh *mesh = decimation->mesh;
    uint32_t old = decimation->indices[corner], a = decimation->indices[next_half_edge(corner)],
             b = decimation->indices[previous_half_edge(corner)];
    const struct vec3 *at = mesh->positions;
    struct vec3 before = triangle_cross(at[a], at[b], at[old]),
                after = triangle_cross(at[a], at[b], at[vertex]);
    if (!is_well_shaped(mesh, (uint32_t[3]){vertex, a, b}, after, before))
        return INFINITY;
    bool grows = dot3(after, after) > dot3(before, before);
    struct vec3 cross = grows ? after : before, apex = at[grows ? vertex : old],
                point = at[grows ? old : vertex];
    float per_size = 1 / dot3(cross, cross);
    float cost = fabsf(dot3(cross, sub3(point, at[a]))) * sqrtf(per_size) / decimation->error;
    if (cost > limit)
        return cost;
    float of_apex = dot3(cross, grows ? before : after) * per_size,
          of_a = dot3(cross, triangle_cross(apex, point, at[b])) * per_size;
    struct vec3 sides[3] = {sub3(at[a], at[old]), sub3(at[b], at[a]), sub3(at[old], at[b])};
    struct comparison comparison = {
        {old, a, b, vertex},
        {grows ? -1 : of_apex, of_a, 1 - of_apex - of_a, grows ? of_apex : -1},
        {1 / dot3(sides[0], sides[0]), 1 / dot3(sides[1], sides[1]), 1 / dot3(sides[2], sides[2])},
        DECIMATION.contour_shift * decimation->error};
    return greater(cost, appearance_cost(mesh, &comparison));
}
