/* Turns camera.view "best" into angles. */
#ifndef INKPOT_PIPELINE_LAYOUT_BEST_CAMERA_H
#define INKPOT_PIPELINE_LAYOUT_BEST_CAMERA_H

#include "renderer/pipeline/layout/load.h"

/* The job itself if it has another view, and otherwise a copy in the task's memory. */
const struct job *job_with_best_angles(struct assets assets, const struct job *job,
                                       const struct imports *imports);

#endif
