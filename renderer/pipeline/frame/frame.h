/* Draws one frame of a job as a drawing. */
#ifndef INKPOT_PIPELINE_FRAME_FRAME_H
#define INKPOT_PIPELINE_FRAME_FRAME_H

#include "renderer/page/page.h"
#include "renderer/pipeline/frame/stopwatch.h"
#include "renderer/pipeline/frame/view_loading.h"

/* None of this is changed by drawing. */
struct frame_request {
    const struct resolved_job *resolved;
    const struct view *view;
    const struct loaded_view *loaded;
};

struct frame_result {
    struct drawing drawing;
    bool shows_something;
};

struct frame_result frame_draw(struct task *task, struct gl_context *gl,
                               struct frame_request request, struct stopwatch *stopwatch,
                               struct warnings *warnings);

#endif
