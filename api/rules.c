#include "api/rules.h"

#include <inttypes.h>

#include "api/tree.h"

enum { DEFAULT_SIDE = 800, TURNTABLE_FRAMES = 24 };

#define AT(section, key) AT_KEY(AT_KEY(NULL, section), key)

static bool is_given(const json_t *tidy, const char *section, const char *key) {
    return tree_given(json_object_get(tidy, section), key);
}

static bool is_animated(const struct job *job) {
    return format_has(job->output.format, FORMAT_IS_ANIMATED);
}

static bool settle_camera(const json_t *tidy, struct camera_spec *camera, struct error *error) {
    bool has_height = !isnan(camera->height);
    if (camera->eye[0] == camera->target[0] && camera->eye[1] == camera->target[1] &&
        camera->eye[2] == camera->target[2])
        return place_invalid(AT("camera", "target"), error,
                             "is the same point as \"eye\"; move one of them.");
    bool named_view = camera->view != VIEW_NONE || is_given(tidy, "frames", "views");
    if (camera->projection == PROJECTION_AUTO && named_view && !has_height &&
        is_given(tidy, "camera", "fov"))
        camera->projection = PROJECTION_PERSPECTIVE;
    return true;
}

static bool settle_frames(struct job *job, struct error *error) {
    struct frames_spec *frames = &job->frames;
    if (frames->view_count == 0) {
        if (frames->count == 0)
            frames->count = is_animated(job) ? TURNTABLE_FRAMES : 1;
        return true;
    }
    if (frames->count && frames->count != frames->view_count)
        return place_invalid(AT("frames", "count"), error,
                             "is %d but there are %d views; give only one of the two.",
                             frames->count, frames->view_count);
    if (frames->orbit == ORBIT_LIGHT)
        return place_invalid(AT("frames", "orbit"), error,
                             "contradicts \"views\" beside it; give \"count\" in their place.");
    /* The views aim the camera themselves, and the fit must not follow an eye. */
    job->camera.eye[0] = job->camera.eye[1] = job->camera.eye[2] = NAN;
    frames->count = frames->view_count;
    return true;
}

static bool check_svg(const struct job *job, struct error *error) {
    return !format_has(job->output.format, FORMAT_IS_VECTOR) || job->output.pass == PASS_COLOR ||
           place_invalid(AT("output", "pass"), error,
                         "must be \"color\" for SVG; the other passes need format \"png\".");
}

static int rows_of(int count, int columns) {
    return (count + columns - 1) / columns;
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

static bool settle_size(struct job *job, const struct limits *limits, struct error *error) {
    struct output_spec *output = &job->output;
    if (!output->width)
        output->width = output->height ? output->height : DEFAULT_SIDE;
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
    return is_animated(job) || settle_sheet(job, error);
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
    } else if (is_given(tidy, "camera", "fov") &&
               (job->camera.projection == PROJECTION_ORTHOGRAPHIC || has_height)) {
        warnings_add(warnings, "camera.fov has no effect: the projection is orthographic.");
    }
    for (size_t i = 0; job->frames.view_count && i < sizeof directions / sizeof *directions; i++)
        if (is_given(tidy, "camera", directions[i]))
            warnings_add(warnings, "camera.%s has no effect: frames.views aim the camera.",
                         directions[i]);
}

/* The meaning of these jobs is plain, but their author may expect more of one key. */
static void warn_of_idle_keys(const json_t *tidy, const struct job *job,
                              struct warnings *warnings) {
    bool animated = is_animated(job);
    warn_of_idle_camera(tidy, job, warnings);
    if (!animated && is_given(tidy, "frames", "fps"))
        warnings_add(warnings, "frames.fps has no effect: only format apng is animated.");
    if (animated && is_given(tidy, "frames", "columns"))
        warnings_add(warnings, "frames.columns has no effect: format apng is not a sheet.");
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
        !check_svg(job, error) || !settle_size(job, limits, error))
        return false;
    warn_of_idle_keys(tidy, job, warnings);
    return true;
}
