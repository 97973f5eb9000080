/* What every format of a manual starts from. */
#ifndef INKPOT_PIPELINE_LAYOUT_MANUAL_PLAN_H
#define INKPOT_PIPELINE_LAYOUT_MANUAL_PLAN_H

#include "renderer/assembly/plan.h"
#include "renderer/pipeline/layout/load.h"

/* It is held until the task ends. */
struct manual_plan {
    struct keyed_scene scene;
    const struct part_table *table;
    const struct item_table *items;
    const bool *present; /* by part: what figure.hide and figure.only leave */
    struct point up;
    const char *title;
    const struct assembly_plan *plan;
};

/* Adds the plan's warnings to `warnings`. */
struct manual_plan manual_plan_load(struct assets assets, const struct job *job,
                                    const struct imports *imports, struct warnings *warnings);

#endif
