/* The planner from end to end: contacts, what is set apart, joints, the schedule, and its replay.
 */
#ifndef INKPOT_ASSEMBLY_PLANNER_H
#define INKPOT_ASSEMBLY_PLANNER_H

#include "renderer/assembly/plan.h"

/* `table` has the triangles of the parts that are present. */
struct assembly_plan *plan_create(struct task *task, const struct part_table *table,
                                  const struct item_table *items,
                                  const struct plan_options *options);

#endif
