/*
 * A job as plain data: what the renderer is asked to draw. Whoever fills one in has checked every
 * range and owns all that it points to. A number marked "auto" is NAN when the renderer is to
 * choose; a colour marked so is COLOR_UNSET. Angles are degrees, widths are output pixels.
 */
#ifndef INKPOT_RENDERER_JOB_H
#define INKPOT_RENDERER_JOB_H

#include "renderer/job/camera.h"
#include "renderer/job/figure.h"
#include "renderer/job/manual.h"
#include "renderer/job/model.h"
#include "renderer/job/output.h"
#include "renderer/job/style.h"

struct job {
    size_t model_count;
    const struct model_spec *models;
    struct camera_spec camera;
    struct style style;
    struct figure_spec figure;
    struct manual_spec manual;
    struct frames_spec frames;
    struct output_spec output;
};

/* Of the finished picture. */
static inline struct color job_background(const struct job *job) {
    return color_or(job->output.background,
                    color_or(job->style.background, job->style.hatch.paper));
}

/* Whether anything that it asks for depends on the items. */
static inline bool job_shows_items(const struct job *job) {
    const struct figure_spec *spec = &job->figure;
    return spec->balloons.count || spec->explodes || spec->has_steps || spec->parts_list ||
           job->manual.enabled || format_has(job->output.format, FORMAT_IS_DATA);
}

#endif
