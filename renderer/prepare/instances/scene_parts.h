/* A scene's parts as they stand in mesh space, before any is prepared. */
#ifndef INKPOT_PREPARE_INSTANCES_SCENE_PARTS_H
#define INKPOT_PREPARE_INSTANCES_SCENE_PARTS_H

#include "renderer/geometry/placed_parts.h"
#include "renderer/prepare/repair/raw_mesh.h"

struct scene_parts {
    const struct scene *scene;
    uint32_t count;
    struct placed_part *parts; /* in scene coordinates; one that is left out has no triangles */
    struct bounds *bounds;     /* likewise */
    uint32_t *items, *firsts;  /* each part's item, and each item's first part */
    struct mesh mesh; /* it has its space, its marked lines and its placements, but no faces */
    struct affine to_mesh;
};

struct scene_parts scene_parts_place(struct task *task, const struct scene *scene);
void scene_parts_finish(struct scene_parts *parts);

static inline struct affine part_to_mesh(const struct scene_parts *parts, uint32_t part) {
    return affine_product(&parts->to_mesh, &parts->parts[part].transform);
}

_Noreturn void fail_as_empty(struct task *task, const struct scene *scene);

#endif
