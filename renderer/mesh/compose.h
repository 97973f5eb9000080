/* Puts instances of prepared shapes together as one mesh. Nothing is prepared again. */
#ifndef INKPOT_MESH_COMPOSE_H
#define INKPOT_MESH_COMPOSE_H

#include "renderer/mesh/mesh.h"

/* An instance that is to be copied from another mesh. */
struct piece {
    const struct mesh *mesh;
    const struct instance *source;
    struct instance instance; /* only its shape, part, transform and bounds are read */
};

static inline struct piece piece_in_place(const struct mesh *mesh, const struct instance *source) {
    return (struct piece){mesh, source, *source};
}

/* A mesh with nothing in it, whose space is fitted to the bounds. */
struct mesh mesh_fitted_to(struct task *task, const struct bounds *bounds);

/*
 * A draft, in the space of `like`, whose instances are the pieces in turn. Each must have faces.
 * It has no marked lines or placements.
 */
struct mesh mesh_compose(struct task *task, const struct mesh *like, const struct piece *pieces,
                         uint32_t count);

/* Gives a draft of one freshly prepared shape its instance: of it, as of a piece's. */
void mesh_make_instance(struct task *task, struct mesh *shape, const struct instance *like);

/* How one instance lies to another of the same shape, which may be in another mesh. */
struct instance_map {
    const struct mesh *source, *target;
    const struct instance *to;
    struct vec3 turn[3], shift; /* p goes to scale × turn p + shift */
    float scale;
};

struct instance_map instance_map_between(const struct mesh *source, const struct instance *from,
                                         const struct mesh *target, const struct instance *to);

static inline struct vec3 map_direction(const struct instance_map *map, struct vec3 direction) {
    return (struct vec3){dot3(map->turn[0], direction), dot3(map->turn[1], direction),
                         dot3(map->turn[2], direction)};
}

static inline struct vec3 map_point(const struct instance_map *map, struct vec3 point) {
    return add_scaled3(map->shift, map_direction(map, point), map->scale);
}

static inline struct line3 map_line(const struct instance_map *map, struct line3 line) {
    return (struct line3){{map_point(map, line.ends[0]), map_point(map, line.ends[1])}};
}

static inline uint32_t map_face(const struct instance_map *map, uint32_t face) {
    const struct group *group = &map->source->groups[mesh_group_of_face(map->source, face)];
    return instance_group(map->target, map->to, group->rank)->first + (face - group->first);
}

#endif
