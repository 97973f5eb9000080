/* A model's parts as people refer to them: by name and by path. */
#ifndef INKPOT_GEOMETRY_PART_PATHS_H
#define INKPOT_GEOMETRY_PART_PATHS_H

#include "renderer/geometry/placed_parts.h"

/* "part" if the file gives it no name. */
const char *model_part_name(const struct model *model, uint32_t part);

/*
 * Paths such as `arm/wrist/M3x8`. A repeat, in any letter case, ends in `#2`, `#3` and so on, and a
 * repeated sub-assembly's parts are under `arm#2/`. A part may have the path of a sub-assembly, as
 * a node with both a mesh and children does.
 */
struct part_paths {
    const char **parts;      /* model_part_count of them */
    const char **assemblies; /* in the order of the model's */
};

struct part_paths model_part_paths(struct task *task, const struct model *model);

#endif
