#include "api/sections/rules.h"

#include <inttypes.h>

#include "api/parse/tree.h"
#include "api/sections/output_rules.h"

enum { DEFAULT_SIDE = 800, CAD_SIDE = 2000, TURNTABLE_FRAMES = 24 };
/* Of a manual as an animation, which needs many frames within --max-pixels. */
enum { BUILD_WIDTH = 640, BUILD_HEIGHT = 480 };

static bool is_animated(const struct job *job) {
    return output_is_animated(&job->output);
}

bool rules_settle_camera(const json_t *tidy, bool has_views, struct camera_spec *camera,
                         const struct place *place, struct error *error) {
    bool has_height = !isnan(camera->height);
    if (camera->eye[0] == camera->target[0] && camera->eye[1] == camera->target[1] &&
        camera->eye[2] == camera->target[2])
        return place_invalid(AT_KEY(place, "target"), error,
                             "is the same point as \"eye\"; move one of them.");
    bool named_view = camera->view != VIEW_NONE || has_views;
    if (camera->projection == PROJECTION_AUTO && named_view && !has_height &&
        tree_given(tidy, "fov"))
        camera->projection = PROJECTION_PERSPECTIVE;
    return true;
}

static bool settle_steps(struct job *job, struct error *error) {
    struct frames_spec *frames = &job->frames;
    const char *rival = frames->view_count  ? "frames.views"
                        : frames->count > 1 ? "frames.count"
                                            : NULL;
    frames->count = job->figure.step_count ? (int)job->figure.step_count : 1;
    return !rival || place_invalid(AT_SETTING("figure", "steps"), error,
                                   "contradicts %s: each step is one frame, in which its own parts "
                                   "are backed off. Give only one of the two.",
                                   rival);
}

static bool check_manual_format(const struct job *job, struct error *error) {
    const enum format format = job->output.format;
    const struct place *place = AT_SETTING("output", "format");
    if (!job->manual.enabled)
        return !format_has(format, FORMAT_IS_MANUAL) ||
               place_invalid(place, error,
                             "is \"%s\", which only a manual can be written as; use `inkpot "
                             "manual`, or add \"manual\": true.",
                             format_info(format)->name);
    return format_has(format, FORMAT_HAS_PAGES | FORMAT_IS_DATA) || format == FORMAT_GIF ||
           format == FORMAT_WEBP ||
           place_invalid(
               place, error,
               "is \"%s\", which cannot hold a manual; use pdf, html, zip, gif, webp, csv or json.",
               format_info(format)->name);
}

static bool settle_manual(const json_t *tidy, struct job *job, struct error *error) {
    struct output_spec *output = &job->output;
    const char *rival = job->figure.has_steps        ? "figure.steps"
                        : job->figure.explodes       ? "figure.explode"
                        : job->frames.view_count     ? "frames.views"
                        : job->frames.count > 1      ? "frames.count"
                        : !isnan(output->scale)      ? "output.scale"
                        : output->pass != PASS_COLOR ? "output.pass"
                                                     : NULL;
    if (rival)
        return place_invalid(
            AT_KEY(NULL, "manual"), error,
            "contradicts %s: a manual has its own steps and views. Give only one of the two.",
            rival);
    job->frames.count = 1;
    if (!format_has(output->format, FORMAT_IS_ANIMATED | FORMAT_MAY_ANIMATE))
        return true;
    if (!output->animate && tree_has(tidy, "output", "animate"))
        return place_invalid(AT_SETTING("output", "animate"), error,
                             "is false, but in this format a manual is an animation.");
    output->animate = true;
    output->page[0] = output->page[1] = NAN;
    if (!output->width && !output->height) {
        output->width = BUILD_WIDTH;
        output->height = BUILD_HEIGHT;
    }
    return true;
}

static bool settle_frames(struct job *job, struct error *error) {
    struct frames_spec *frames = &job->frames;
    if (job->figure.has_steps)
        return settle_steps(job, error);
    if (frames->view_count == 0) {
        bool turns = job->output.format == FORMAT_APNG || (job->output.animate && is_animated(job));
        if (frames->count == 0)
            frames->count = turns ? TURNTABLE_FRAMES : 1;
        return true;
    }
    if (frames->count && frames->count != frames->view_count)
        return place_invalid(AT_SETTING("frames", "count"), error,
                             "is %d but there are %d views; give only one of the two.",
                             frames->count, frames->view_count);
    if (frames->orbit == ORBIT_LIGHT)
        return place_invalid(AT_SETTING("frames", "orbit"), error,
                             "contradicts \"views\" beside it; give \"count\" in their place.");
    /* The views aim the camera themselves, and the fit must not follow an eye. */
    job->camera.eye[0] = job->camera.eye[1] = job->camera.eye[2] = NAN;
    frames->count = frames->view_count;
    return true;
}

static int rows_of(int count, int columns) {
    return (int)ceil((double)count / columns);
}

static bool sheet_fits(const struct job *job, int columns) {
    return columns * job->output.width <= MAX_PICTURE_SIDE &&
           rows_of(job->frames.count, columns) * job->output.height <= MAX_PICTURE_SIDE;
}

static bool settle_sheet(struct job *job, struct error *error) {
    struct frames_spec *frames = &job->frames;
    if (frames->columns > frames->count)
        frames->columns = frames->count;
    int columns = frames->columns ? frames->columns : (int)ceil(sqrt(frames->count));
    if (sheet_fits(job, columns))
        return true;
    /* Frames that are far from square may still fit with another number of columns. */
    int across = MAX_PICTURE_SIDE / job->output.width;
    across = across < frames->count ? across : frames->count;
    if (!frames->columns && sheet_fits(job, across)) {
        frames->columns = across;
        return true;
    }
    return place_fail(AT_KEY(NULL, "frames"), error, ERROR_TOO_LARGE,
                      "make a sheet of %d × %d pixels, past the limit of %d a side; use fewer or "
                      "smaller frames, other columns, or format \"apng\", which only --max-pixels "
                      "limits.",
                      columns * job->output.width,
                      rows_of(frames->count, columns) * job->output.height, MAX_PICTURE_SIDE);
}

/* In a CAD output format, the size in pixels only sets how finely curves are divided. */
static int default_side(const struct job *job, const struct limits *limits) {
    if (!format_has(job->output.format, FORMAT_IS_CAD))
        return DEFAULT_SIDE;
    double most = fmin(sqrt((double)limits->max_pixels / job->frames.count),
                       MAX_PICTURE_SIDE / ceil(sqrt(job->frames.count)));
    return (int)fmax(fmin(CAD_SIDE, most), 1);
}

static bool settle_size(struct job *job, const struct limits *limits, struct error *error) {
    struct output_spec *output = &job->output;
    if (output_is_on_paper(output)) {
        /* The renderer sizes it, and checks the limits, once it has measured the model. */
        output->width = output->height = DEFAULT_SIDE;
        return true;
    }
    if (!output->width)
        output->width = output->height ? output->height : default_side(job, limits);
    if (!output->height)
        output->height = output->width;
    int count = job->frames.count;
    uint64_t pixels = (uint64_t)output->width * output->height * count;
    if (pixels > limits->max_pixels)
        return place_fail(AT_KEY(NULL, "output"), error, ERROR_TOO_LARGE,
                          "is %d × %d pixels in %d frame%s, %" PRIu64 " in all, and the limit is "
                          "%" PRIu64 "; ask for less or raise --max-pixels.",
                          output->width, output->height, count, count == 1 ? "" : "s", pixels,
                          limits->max_pixels);
    /* Only the renderer can count automatic steps, so it checks their sheet. */
    bool is_counted = !job->figure.has_steps || job->figure.step_count > 0;
    return is_animated(job) || !is_counted || settle_sheet(job, error);
}

bool rules_settle(const json_t *tidy, struct job *job, const struct limits *limits,
                  struct warnings *warnings, struct error *error) {
    return rules_settle_camera(json_object_get(tidy, "camera"),
                               tree_has(tidy, "frames", "views") || job->manual.enabled,
                               &job->camera, AT_KEY(NULL, "camera"), error) &&
           check_manual_format(job, error) &&
           (!job->manual.enabled || settle_manual(tidy, job, error)) && settle_frames(job, error) &&
           output_rules_settle(tidy, job, warnings, error) && settle_size(job, limits, error);
}
