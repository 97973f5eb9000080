/* The parts of a scene, numbered through all of its models as a mesh's `scene_part` is. */
#ifndef INKPOT_FIGURE_PARTS_PARTS_H
#define INKPOT_FIGURE_PARTS_PARTS_H

#include "renderer/geometry/placed_parts.h"
#include "renderer/mesh/scene.h"

struct scene_part {
    const char *name, *path;
    uint32_t shape;          /* equal for congruent parts */
    uint32_t parent;         /* the sub-assembly that holds it, or NO_INDEX */
    struct bounds bounds;    /* in scene coordinates; empty if it has nothing to draw */
    uint32_t triangle_count; /* those whose corners are finite */
    const char *part_number; /* may be empty */
    const char *alias;       /* another path that selects it, or NULL */
};

struct scene_assembly {
    const char *name, *path;
    uint32_t parent; /* an earlier one, or NO_INDEX */
    const char *part_number;
};

/* It is the task's memory, and borrows from the scene's models. */
struct part_table {
    uint32_t count, assembly_count;
    struct scene_part *parts;
    struct scene_assembly *assemblies;
    const struct placed_part *placed; /* by part, in scene coordinates */
    struct bounds bounds;
    double radius; /* of the bounds; 0 if they are empty */
};

/*
 * With several models, each is a sub-assembly or a part that is named after the model. `present`
 * marks the parts that are to have triangles, or is NULL for all.
 */
struct part_table part_table_create(struct task *task, const struct scene *scene,
                                    const bool *present);

#endif
