/* Gives up early on a job that is bound to pass a limit. */
#ifndef INKPOT_PIPELINE_FRAME_FORECAST_H
#define INKPOT_PIPELINE_FRAME_FORECAST_H

#include "renderer/pipeline/layout/plan.h"

struct pace;

struct pace *pace_start(struct task *task, const struct loaded_scene *scene, int frame_count);
/* The frame to draw next. A turntable's are taken from all round it, as views differ in cost. */
int pace_next_frame(const struct pace *pace);
/* Call after each frame. It fails the task if the rest cannot be drawn in time. */
void pace_count_frame(struct task *task, struct pace *pace, bool beside_other_jobs);

/* Fails the task if the open edges of loose sheets alone are far past the budget for lines. */
void forecast_lines(struct task *task, const struct render_plan *plan, const struct mesh *mesh,
                    const struct camera *camera);

#endif
