/* What a figure makes do with where an assembly is too large to plan. */
#ifndef INKPOT_ASSEMBLY_RADIAL_H
#define INKPOT_ASSEMBLY_RADIAL_H

#include "renderer/assembly/plan.h"

/* A draft in which each piece doubles its distance from the middle, and steps go from the ground
 * up. */
struct assembly_plan plan_radially(struct task *task, const struct part_table *table,
                                   const struct item_table *items,
                                   const struct plan_options *options);

#endif
