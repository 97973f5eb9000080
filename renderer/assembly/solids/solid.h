/* A part's surface, made ready for rays and distances. Its copies share the work. */
#ifndef INKPOT_ASSEMBLY_SOLIDS_SOLID_H
#define INKPOT_ASSEMBLY_SOLIDS_SOLID_H

#include "renderer/assembly/solids/probes.h"
#include "renderer/figure/parts/parts.h"

/* In its own space, in which its bounds have a radius of 1 about the origin. */
struct solid_shape {
    uint32_t triangle_count;
    struct vec3 *corners; /* three a triangle */
    struct box_tree triangle_tree, probe_tree;
    struct sampled_surface surface;
};

/* One part. Its measures, and those of the functions below, are in scene coordinates. */
struct solid {
    const struct solid_shape *shape; /* NULL if it has no triangles */
    struct affine to_scene, to_own;
    double scale; /* of `to_scene` */
    struct bounds bounds;
};

/* By part. */
struct solid *solids_create(struct task *task, const struct part_table *table);

static inline struct point solid_point(const struct solid *solid, struct vec3 own) {
    return affine_apply(&solid->to_scene, point_load(&own.x));
}

static inline struct point solid_direction(const struct solid *solid, struct vec3 own) {
    return point_scale(affine_turn(&solid->to_scene, point_load(&own.x)), 1 / solid->scale);
}

static inline struct vec3 solid_own_direction(const struct solid *solid, struct point direction) {
    return vec3_of(point_scale(affine_turn(&solid->to_own, direction), solid->scale));
}

enum { MAX_CROSSINGS = 128 };

/* The line is inside between the first two, the next two, and so on. */
struct crossings {
    int count;
    double at[MAX_CROSSINGS];
};

/* Where a whole line crosses the surface; nowhere, if it passes through a hole in the mesh. */
void solid_cross(const struct solid *solid, struct point origin, struct point direction,
                 struct crossings *crossings);

/* To the surface, or `most` if that is less. It stops at the first that is under `enough`. */
double solid_distance(const struct solid *solid, struct point point, double enough, double most);

/* Over its probes that a box may meet as it goes `length` along a unit direction. */
struct box_walk solid_walk_probes(const struct solid *solid, const struct bounds *box,
                                  struct point direction, double length);

#endif
