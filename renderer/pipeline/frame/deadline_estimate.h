/* Stops a job of many views early if the rest cannot be drawn before its deadline. */
#ifndef INKPOT_PIPELINE_FRAME_DEADLINE_ESTIMATE_H
#define INKPOT_PIPELINE_FRAME_DEADLINE_ESTIMATE_H

#include <stdatomic.h>

#include "renderer/page/views.h"

/* The same views, timed as they are drawn. `running_jobs` counts this job too. */
struct view_source with_deadline_estimate(struct task *task, struct view_source source,
                                          int view_count, const atomic_int *running_jobs);

#endif
