/* Where each part shows in a view, whatever its style, so that a reader can point at it. */
#ifndef INKPOT_PIPELINE_MANUAL_PART_REGIONS_H
#define INKPOT_PIPELINE_MANUAL_PART_REGIONS_H

#include "renderer/pipeline/layout/layout.h"

/* Adds a fill of LAYER_REGIONS for each part of the job's one view. Ghosts have none. */
void part_regions_add(struct task *task, const struct resolved_job *resolved,
                      struct drawing *drawing);

#endif
