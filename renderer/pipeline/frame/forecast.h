/* Refuses a job before drawing if it is certain to need too many pieces of line. */
#ifndef INKPOT_PIPELINE_FRAME_FORECAST_H
#define INKPOT_PIPELINE_FRAME_FORECAST_H

#include "renderer/pipeline/layout/plan.h"

/* Fails the task if the boundary edges of open surfaces alone are far past the budget for lines. */
void forecast_lines(struct task *task, const struct render_plan *plan, const struct mesh *mesh,
                    const struct camera *camera);

#endif
