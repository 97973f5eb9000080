/* What the tests of generated surfaces ask about a mesh. Vertices are the same if their bits are.
 */
#ifndef INKPOT_TESTS_MESH_CHECKS_H
#define INKPOT_TESTS_MESH_CHECKS_H

#include <stdlib.h>
#include <string.h>

#include "renderer/geometry/surface.h"
#include "tests/unit/unit.h"

enum { ALL_PARTS = -1 };

static const struct limits generous = {.max_triangles = 10000000, .deadline = INFINITY};

static inline uint32_t vertex_of(const struct model *model, size_t triangle, int corner) {
    return model->indices[3 * triangle + corner % 3];
}

static inline struct point corner_of(const struct model *model, size_t triangle, int corner) {
    return point_add(surface_position(model, vertex_of(model, triangle, corner)),
                     (struct point){model->origin[0], model->origin[1], model->origin[2]});
}

static inline struct point normal_of(const struct model *model, size_t triangle, int corner) {
    return point_load(model->normals + (size_t)3 * vertex_of(model, triangle, corner));
}

/* The face normal, as long as twice the area. */
static inline struct point face_of(const struct model *model, size_t triangle) {
    struct point first = corner_of(model, triangle, 0);
    return point_cross(point_sub(corner_of(model, triangle, 1), first),
                       point_sub(corner_of(model, triangle, 2), first));
}

static inline double degrees_between(struct point a, struct point b) {
    return atan2(point_length(point_cross(a, b)), point_dot(a, b)) * 180 / M_PI;
}

static inline bool is_in_part(const struct model *model, size_t triangle, int part) {
    return part == ALL_PARTS || model->triangle_parts[triangle] == (uint32_t)part;
}

struct edge_bits {
    uint32_t ends[2][3];
};

static inline int compare_edge_bits(const void *a, const void *b) {
    return memcmp(a, b, sizeof(struct edge_bits));
}

/* How many triangle sides are doubled, or lack a twin that runs the other way. */
static inline size_t unmatched_edges(const struct model *model, int part) {
    struct edge_bits *edges = calloc(model->triangle_count, 3 * sizeof *edges);
    if (!edges)
        abort();
    size_t count = 0, unmatched = 0;
    for (size_t i = 0; i < (size_t)3 * model->triangle_count; i++) {
        if (!is_in_part(model, i / 3, part))
            continue;
        for (int end = 0; end < 2; end++)
            memcpy(edges[count].ends[end],
                   model->positions + (size_t)3 * vertex_of(model, i / 3, i % 3 + end), 12);
        count++;
    }
    qsort(edges, count, sizeof *edges, compare_edge_bits);
    for (size_t i = 0; i < count; i++) {
        struct edge_bits twin;
        memcpy(twin.ends[0], edges[i].ends[1], 12);
        memcpy(twin.ends[1], edges[i].ends[0], 12);
        unmatched += !bsearch(&twin, edges, count, sizeof *edges, compare_edge_bits) ||
                     (i > 0 && compare_edge_bits(&edges[i - 1], &edges[i]) == 0);
    }
    free(edges);
    return unmatched;
}

static inline double volume_of(const struct model *model, int part) {
    double volume = 0;
    for (size_t i = 0; i < model->triangle_count; i++)
        if (is_in_part(model, i, part))
            volume += point_dot(corner_of(model, i, 0), face_of(model, i)) / 6;
    return volume;
}

/* The largest angle between a face and its vertices' normals. Both must be well defined. */
static inline double worst_normal(const struct model *model) {
    double worst = 0;
    for (size_t i = 0; i < model->triangle_count; i++) {
        assert_true(point_length(face_of(model, i)) > 0);
        for (int corner = 0; corner < 3; corner++) {
            assert_true(fabs(point_length(normal_of(model, i, corner)) - 1) < 1e-6);
            worst = fmax(worst, degrees_between(face_of(model, i), normal_of(model, i, corner)));
        }
    }
    return worst;
}

#define assert_at_most(value, most)                                         \
    do {                                                                    \
        double measured = (value);                                          \
        if (!(measured <= (most)))                                          \
            fail_msg("%s is %g, above %g", #value, measured, 1.0 * (most)); \
    } while (0)

#endif
