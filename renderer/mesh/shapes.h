/* Work that is done once for each distinct shape of a mesh, and holds for all of its instances. */
#ifndef INKPOT_MESH_SHAPES_H
#define INKPOT_MESH_SHAPES_H

#include "renderer/mesh/compose.h"

/* Each is the task's memory, or the whole mesh itself if that has only one instance. */
struct shapes {
    const struct mesh *whole;
    uint32_t count;
    struct mesh *each; /* the largest first; a copy of its first instance, in the whole's space */
    uint32_t *of_instance; /* into `each` */
};

struct shapes shapes_of_mesh(struct task *task, const struct mesh *mesh);
void shapes_finish(struct shapes *shapes);

/* From an instance's shape to the instance. */
struct instance_map shapes_map_to(const struct shapes *shapes, uint32_t instance);

/* By the source's instance: to the same one in a pose of it. `to` is NULL if that leaves it out. */
struct instance_map *instance_maps_to_pose(struct task *task, const struct mesh *source,
                                           const struct mesh *posed);

/* Whether two instances have moved as one. */
bool instance_maps_agree(const struct instance_map *a, const struct instance_map *b);

#endif
