/*
 * Over a face, height, normal, colour and texture coordinates are linear. Moving one corner changes
 * each by an amount that is zero along the opposite side. It is measured at the corner of the
 * smaller of the two triangles, which both of them reach.
 */
#include "renderer/prepare/decimation.h"

struct comparison {
    uint32_t larger[3], other; /* vertices: of the larger triangle, and the smaller's own */
    struct vec3 weights;       /* of the first three, at the other */
    struct vec3 per_length;    /* one over the squared lengths of the larger's sides */
    float shift;               /* by which a contour of any value may move */
};

/* `values` are at the larger triangle's corners, and then at the other. */
static inline float value_cost(const struct comparison *comparison, const struct vec3 values[4],
                               float floor, bool is_direction) {
    struct vec3 weights = comparison->weights;
    struct vec3 blend = add_scaled3(add_scaled3(scale3(values[0], weights.x), values[1], weights.y),
                                    values[2], weights.z);
    struct vec3 miss = is_direction ? cross3(blend, values[3]) : sub3(blend, values[3]);
    float gradient = 0;
    for (int i = 0; i < 3; i++) {
        struct vec3 change = sub3(values[(i + 1) % 3], values[i]);
        gradient = greater(gradient, dot3(change, change) * component3(comparison->per_length, i));
    }
    return length3(miss) / (floor + comparison->shift * sqrtf(gradient));
}

static inline uint32_t vertex_of(const struct comparison *comparison, int i) {
    return i < 3 ? comparison->larger[i] : comparison->other;
}

static inline float normal_cost(const struct comparison *comparison, const struct vec3 *normals) {
    struct vec3 values[4];
    for (int i = 0; i < 4; i++)
        values[i] = normals[vertex_of(comparison, i)];
    return value_cost(comparison, values, DECIMATION.normal_floor, true);
}

static float uv_cost(const struct comparison *comparison, const struct vec2 *uvs) {
    struct vec3 values[4];
    for (int i = 0; i < 4; i++)
        values[i] =
            (struct vec3){uvs[vertex_of(comparison, i)].x, uvs[vertex_of(comparison, i)].y, 0};
    return value_cost(comparison, values, DECIMATION.uv_floor, false);
}

static float color_cost(const struct comparison *comparison, const uint32_t *colors) {
    struct vec3 values[4], alphas[4];
    for (int i = 0; i < 4; i++) {
        const uint8_t *bytes = (const uint8_t *)&colors[vertex_of(comparison, i)];
        values[i] = (struct vec3){bytes[0], bytes[1], bytes[2]};
        alphas[i] = (struct vec3){bytes[3], 0, 0};
    }
    return greater(value_cost(comparison, values, DECIMATION.color_floor, false),
                   value_cost(comparison, alphas, DECIMATION.color_floor, false));
}

static float appearance_cost(const struct mesh *mesh, const struct comparison *comparison) {
    float cost = normal_cost(comparison, mesh->normals);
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
    struct comparison comparison = {{grows ? vertex : old, a, b},
                                    grows ? old : vertex,
                                    .shift = DECIMATION.contour_shift * decimation->error};
    struct vec3 cross = grows ? after : before, apex = at[comparison.larger[0]],
                point = at[comparison.other];
    float per_size = 1 / dot3(cross, cross);
    float cost = fabsf(dot3(cross, sub3(point, at[a]))) * sqrtf(per_size) / decimation->error;
    if (cost > limit)
        return cost;
    float first = dot3(cross, grows ? before : after) * per_size,
          second = dot3(cross, triangle_cross(apex, point, at[b])) * per_size;
    comparison.weights = (struct vec3){first, second, 1 - first - second};
    struct vec3 sides[3] = {sub3(at[a], apex), sub3(at[b], at[a]), sub3(apex, at[b])};
    comparison.per_length = (struct vec3){
        1 / dot3(sides[0], sides[0]), 1 / dot3(sides[1], sides[1]), 1 / dot3(sides[2], sides[2])};
    return greater(cost, appearance_cost(mesh, &comparison));
}
