/* The parts of a scene, numbered through all of its models as a mesh's `scene_part` is. */
#ifndef INKPOT_FIGURE_PARTS_PARTS_H
#define INKPOT_FIGURE_PARTS_PARTS_H

#include "renderer/base/math/affine.h"
#include "renderer/base/math/bounds.h"
#include "renderer/base/math/point.h"
#include "renderer/base/task.h"
#include "renderer/mesh/scene.h"

struct scene_part {
    const char *name, *path;
    uint32_t item;             /* from 1; equal for identical parts */
    uint32_t parent;           /* the sub-assembly that holds it, or NO_INDEX */
    uint32_t model;            /* index into the scene's items */
    struct bounds bounds;      /* in scene coordinates; empty if it has no triangles */
    uint32_t triangle_count;   /* those whose corners are finite */
    const uint32_t *triangles; /* of its model */
};

struct scene_assembly {
    const char *name, *path;
    uint32_t parent; /* an earlier one, or NO_INDEX */
};

struct scene_model {
    const struct model *model;
    uint32_t first_part;
    struct affine to_scene; /* from its positions */
};

/* It is the task's memory, and borrows from the scene's models. */
struct part_table {
    uint32_t count, assembly_count, model_count, item_count;
    struct scene_part *parts;
    struct scene_assembly *assemblies;
    struct scene_model *models;
    struct bounds bounds;
    double radius; /* of the bounds; 0 if they are empty */
};

/* With several models, each is a sub-assembly or a part that is named after the model. */
struct part_table part_table_create(struct task *task, const struct scene *scene);

/* The corners of one of a part's triangles, in scene coordinates. */
void part_triangle(const struct part_table *table, uint32_t part, uint32_t triangle,
                   struct point corners[3]);

#endif
