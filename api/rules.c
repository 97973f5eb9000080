#include "api/rules.h"

#include <inttypes.h>

#include "api/output_rules.h"
#include "api/tree.h"

enum { DEFAULT_SIDE = 800, CAD_SIDE = 2000, TURNTABLE_FRAMES = 24 };

static bool is_animated(const struct job *job) {
    return output_is_animated(&job->output);
}

static bool settle_camera(const json_t *tidy, struct camera_spec *camera, struct error *error) {
    bool has_height = !isnan(camera->height);
    if (camera->eye[0] == camera->target[0] && camera->eye[1] == camera->target[1] &&
        camera->eye[2] == camera->target[2])
        return place_invalid(AT_SETTING("camera", "target"), error,
                             "is the same point as \"eye\"; move one of them.");
    bool named_view = camera->view != VIEW_NONE || tree_has(tidy, "frames", "views");
    if (camera->projection == PROJECTION_AUTO && named_view && !has_height &&
        tree_has(tidy, "camera", "fov"))
        camera->projection = PROJECTION_PERSPECTIVE;
    return true;
}

static bool settle_steps(struct job *job, struct error *error) {
    struct frames_spec *frames = &job->frames;
    const char *rival = job->figure.explodes ? "figure.explode"
                        : frames->view_count ? "frames.views"
                        : frames->count > 1  ? "frames.count"
                                             : NULL;
    frames->are_steps = true;
    frames->count = job->figure.step_count ? (int)job->figure.step_count : 1;
    return !rival || place_invalid(AT_SETTING("figure", "steps"), error,
                                   "contradicts %s: each step is one frame, in which its own parts "
                                   "are backed off. Give only one of the two.",
                                   rival);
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
    /* Long frames may fit in another shape than a square of them. */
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

/* A CAD file's pixels only set how finely curves are followed. */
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

static void warn_of_idle_lines(const json_t *style, const struct job *job,
                               struct warnings *warnings) {
    const json_t *given = json_object_get(style, "lines");
    const struct line_style *lines = &job->style.lines;
    if (lines->method == LINES_GEOMETRY || lines->method == LINES_NONE ||
        format_has(job->output.format, FORMAT_IS_VECTOR))
        return;
    const char *key = tree_given(given, "hidden") && lines->hidden != HIDDEN_NONE ? "hidden"
                      : tree_given(given, "taper") && lines->taper > 0            ? "taper"
                      : tree_given(given, "wobble") && lines->wobble > 0          ? "wobble"
                                                                                  : NULL;
    if (key)
        warnings_add(warnings, "style.lines.%s has no effect: it needs the geometry method.", key);
}

static void warn_of_idle_camera(const json_t *tidy, const struct job *job,
                                struct warnings *warnings) {
    static const char *const directions[] = {"view", "azimuth", "elevation", "eye"};
    bool has_height = !isnan(job->camera.height);
    if (job->camera.projection == PROJECTION_PERSPECTIVE) {
        if (has_height)
            warnings_add(warnings, "camera.height has no effect: the projection is perspective.");
    } else if (tree_has(tidy, "camera", "fov") &&
               (job->camera.projection == PROJECTION_ORTHOGRAPHIC || has_height)) {
        warnings_add(warnings, "camera.fov has no effect: the projection is orthographic.");
    }
    for (size_t i = 0; job->frames.view_count && i < sizeof directions / sizeof *directions; i++)
        if (tree_has(tidy, "camera", directions[i]))
            warnings_add(warnings, "camera.%s has no effect: frames.views aim the camera.",
                         directions[i]);
}

/* The meaning of these jobs is plain, but their author may expect more of one key. */
static void warn_of_idle_keys(const json_t *tidy, const struct job *job,
                              struct warnings *warnings) {
    bool animated = is_animated(job);
    warn_of_idle_camera(tidy, job, warnings);
    if (!animated && tree_has(tidy, "frames", "fps"))
        warnings_add(
            warnings,
            "frames.fps has no effect: only apng, gif and webp with output.animate are animated.");
    if (animated && tree_has(tidy, "frames", "columns"))
        warnings_add(warnings, "frames.columns has no effect: an animation is not a sheet.");
    if (job->frames.count == 1 && job->frames.orbit == ORBIT_LIGHT)
        warnings_add(warnings, "frames.orbit has no effect: there is one frame; give a count.");
    for (int i = 0; i < job->style.light_count; i++)
        if (job->style.lights[i].marker && isnan(job->style.lights[i].position[0]))
            warnings_add(warnings, "style.lights.%d.marker has no effect: it needs a position.", i);
    warn_of_idle_lines(json_object_get(tidy, "style"), job, warnings);
}

bool rules_settle(const json_t *tidy, struct job *job, const struct limits *limits,
                  struct warnings *warnings, struct error *error) {
    if (!settle_camera(tidy, &job->camera, error) || !settle_frames(job, error) ||
        !output_rules_settle(tidy, job, warnings, error) || !settle_size(job, limits, error))
        return false;
    warn_of_idle_keys(tidy, job, warnings);
    return true;
}
