/* The sections of a job. */
#include "api/options/table.h"

// clang-format off

#define IN struct job
static const struct option job[] = {
    {OTHER("model", LIST), .members = model_options, RANGE(1, MAX_MODELS), .shorthand = {"source"},
     .help = "What to draw. Each model has exactly one source, unless it is the uploaded file."},
    {GROUP(camera, camera_options), .shorthand = {"view"},
     .help = "By angle, fitted to the model; or by `eye` and `target`."},
    {GROUP(style, style_options), .shorthand = {"preset"}, .help = "How to draw it."},
    {GROUP(figure, figure_options),
     .help = "Cutaways, exploded views, steps and notes, for a model with parts."},
    {GROUP(manual, manual_options), .shorthand = {"enabled"},
     .help = "Instructions for building the model. Its defaults are the `manual` style, A4 and PDF."},
    {GROUP(frames, frames_options), .shorthand = {"views", "count"},
     .help = "Several pictures at one scale."},
    {GROUP(output, output_options), .shorthand = {"format"}, .help = "The file that comes back."},
    {0},
};
#undef IN

// clang-format on

const struct option job_option = {OTHER("job", GROUP), .members = job, .help = "What to render."};
