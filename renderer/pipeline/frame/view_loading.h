/* What one view is drawn from. Its plan comes first, and only the lines that it calls for are
 * found. */
#ifndef INKPOT_PIPELINE_FRAME_VIEW_LOADING_H
#define INKPOT_PIPELINE_FRAME_VIEW_LOADING_H

#include "renderer/lines/segments/segments.h"
#include "renderer/pipeline/layout/layout.h"
#include "renderer/pipeline/layout/plan.h"

/* It is held until the task ends, and suits any view of the same state. */
struct loaded_view {
    struct keyed_mesh mesh;
    const struct resolved_material *const *materials; /* by group */
    struct render_plan plan;
    struct line_sources lines;
};

struct loaded_view view_load(struct assets assets, const struct resolved_job *resolved,
                             const struct view *view, struct warnings *warnings);

#endif
