#include "api/sections/output_rules.h"

#include "api/parse/tree.h"

static bool check_pass(const struct output_spec *output, struct error *error) {
    const struct place *place = AT_SETTING("output", "pass");
    const char *name = format_info(output->format)->name;
    if (format_has(output->format, FORMAT_IS_VECTOR) && output->pass != PASS_COLOR)
        return place_invalid(
            place, error, "must be \"color\" for format %s; the other passes need format \"png\".",
            name);
    return output->pass != PASS_DEPTH || output->format == FORMAT_PNG ||
           output->format == FORMAT_APNG ||
           place_invalid(place, error,
                         "is \"depth\", whose 16 bits format %s cannot hold; use format \"png\".",
                         name);
}

/* True lengths need a parallel projection, and a magnification that nothing else sets. */
static bool settle_scale(const json_t *tidy, struct job *job, struct warnings *warnings,
                         struct error *error) {
    struct camera_spec *camera = &job->camera;
    bool is_cad = format_has(job->output.format, FORMAT_IS_CAD);
    if (is_cad && output_is_on_paper(&job->output) && isnan(job->output.scale))
        job->output.scale = 1;
    bool has_scale = !isnan(job->output.scale);
    if (!is_cad && !has_scale)
        return true;
    if (camera->projection == PROJECTION_AUTO)
        camera->projection = tree_has(tidy, "camera", "fov") && isnan(camera->height)
                                 ? PROJECTION_PERSPECTIVE
                                 : PROJECTION_ORTHOGRAPHIC;
    if (camera->projection == PROJECTION_PERSPECTIVE) {
        if (has_scale)
            return place_invalid(AT_SETTING("output", "scale"), error,
                                 "needs an orthographic camera, and this one is in perspective; "
                                 "set camera.projection to \"orthographic\".");
        warnings_add(warnings, "In perspective, lengths are true only near the model's centre.");
    }
    const char *rival = !isnan(camera->height) ? "height" : camera->zoom != 1 ? "zoom" : NULL;
    return !has_scale || !rival ||
           place_invalid(AT_SETTING("camera", rival), error,
                         "would change the scale of the drawing; leave it out, and choose "
                         "output.scale.");
}

static bool check_widths(const struct job *job, struct error *error) {
    const struct line_style *lines = &job->style.lines;
    bool in_mm = width_in_mm(lines->width) > 0;
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        in_mm |= width_in_mm(lines->kinds[kind].width) > 0;
    return !in_mm || output_is_on_paper(&job->output) || !isnan(job->output.dpi) ||
           format_has(job->output.format, FORMAT_IS_CAD) ||
           place_invalid(AT_SETTING("style", "lines"), error,
                         "has a width in mm, but the picture has no size on paper; give "
                         "output.page, output.scale or output.dpi.");
}

bool output_rules_settle(const json_t *tidy, struct job *job, struct warnings *warnings,
                         struct error *error) {
    if (!check_pass(&job->output, error) || !settle_scale(tidy, job, warnings, error) ||
        !check_widths(job, error))
        return false;
    job->output.trim &= isnan(job->output.page[0]);
    return true;
}
