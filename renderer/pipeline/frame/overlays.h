/* What a figure adds to a frame once the model is drawn. */
#ifndef INKPOT_PIPELINE_FRAME_OVERLAYS_H
#define INKPOT_PIPELINE_FRAME_OVERLAYS_H

#include "renderer/pipeline/frame/view_loading.h"

struct overlay_request {
    const struct resolved_job *resolved;
    const struct view *view;
    const struct loaded_view *loaded;
    const struct visible_set *visible;
};

/* Section hatching, trails, emphasis, annotation, and the drawing's notes. */
void overlays_draw(struct task *task, const struct overlay_request *request,
                   struct drawing *drawing, struct warnings *warnings);

#endif
