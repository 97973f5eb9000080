#include "api/options/conditions.h"

#define BIT(shading) (1u << (shading))

static bool is_bright(struct color color) {
    return color_is_set(color) && color.r + color.g + color.b > 0;
}

struct setting setting_in(const struct job *job) {
    const struct style *style = &job->style;
    struct setting setting = {.job = job, .shadings = BIT(style->shading)};
    for (size_t i = 0; i < style->material_count; i++) {
        if (style->materials[i].shading != SHADING_INHERIT)
            setting.shadings |= BIT(style->materials[i].shading);
        setting.has_glossy_material |= is_bright(style->materials[i].specular);
    }
    return setting;
}

static bool format_is(const struct setting *setting, enum format_trait trait) {
    return format_has(setting->job->output.format, trait);
}

static bool is_manual(const struct setting *setting) {
    return setting->job->manual.enabled;
}

static bool is_no_manual(const struct setting *setting) {
    return !is_manual(setting);
}

static bool is_book(const struct setting *setting) {
    return is_manual(setting) && !output_is_animated(&setting->job->output);
}

static bool is_no_book(const struct setting *setting) {
    return !is_book(setting);
}

static bool is_no_list(const struct setting *setting) {
    return setting->job->output.format != FORMAT_CSV;
}

static bool may_have_page(const struct setting *setting) {
    return !is_manual(setting) || is_book(setting);
}

/* ---- the camera and the frames ---- */

static bool has_no_views(const struct setting *setting) {
    return setting->job->frames.view_count == 0;
}

static bool may_be_perspective(const struct setting *setting) {
    const struct camera_spec *camera = &setting->job->camera;
    return camera->projection == PROJECTION_PERSPECTIVE ||
           (camera->projection == PROJECTION_AUTO && isnan(camera->height));
}

static bool may_be_orthographic(const struct setting *setting) {
    return setting->job->camera.projection != PROJECTION_PERSPECTIVE;
}

static bool is_annotated(const struct setting *setting) {
    const struct figure_spec *figure = &setting->job->figure;
    return figure->balloons.count || figure->parts_list || figure->label_count ||
           figure->dimensions;
}

static bool has_margin(const struct setting *setting) {
    const struct camera_spec *camera = &setting->job->camera;
    bool is_fitted = isnan(may_be_perspective(setting) ? camera->eye[0] : camera->height);
    return is_fitted || setting->job->output.trim || is_annotated(setting);
}

static bool has_frames(const struct setting *setting) {
    return setting->job->frames.count > 1 || setting->job->figure.has_steps;
}

static bool has_motion(const struct setting *setting) {
    return has_frames(setting) || is_manual(setting);
}

static bool has_no_steps(const struct setting *setting) {
    return !setting->job->figure.has_steps;
}

static bool is_animated(const struct setting *setting) {
    return output_is_animated(&setting->job->output);
}

static bool is_sheet(const struct setting *setting) {
    return !is_animated(setting) &&
           !(setting->job->figure.has_steps && format_is(setting, FORMAT_HAS_PAGES));
}

/* ---- the output ---- */

static bool has_quality(const struct setting *setting) {
    return format_is(setting, FORMAT_HAS_QUALITY);
}

static bool is_vector(const struct setting *setting) {
    return format_is(setting, FORMAT_IS_VECTOR);
}

static bool holds_image(const struct setting *setting) {
    return !format_is(setting, FORMAT_IS_CAD) &&
           !(is_vector(setting) && setting->job->output.vector == CHOICE_YES);
}

static bool holds_shading(const struct setting *setting) {
    return !format_is(setting, FORMAT_IS_CAD) || setting->job->output.vector == CHOICE_YES;
}

static bool uses_dpi(const struct setting *setting) {
    const struct output_spec *output = &setting->job->output;
    return output_is_on_paper(output) ||
           (output->format != FORMAT_GIF && output->format != FORMAT_DXF);
}

static bool has_no_page(const struct setting *setting) {
    return isnan(setting->job->output.page[0]);
}

static bool has_no_scale(const struct setting *setting) {
    return isnan(setting->job->output.scale);
}

static bool shows_items(const struct setting *setting) {
    return job_shows_items(setting->job);
}

static bool is_measured(const struct setting *setting) {
    return !has_no_scale(setting) || setting->job->output.format == FORMAT_DXF ||
           setting->job->figure.dimensions || shows_items(setting);
}

static bool is_shaded_pass(const struct setting *setting) {
    return setting->job->output.pass == PASS_COLOR || setting->job->output.pass == PASS_SHADING;
}

static bool is_inked_pass(const struct setting *setting) {
    return setting->job->output.pass == PASS_COLOR || setting->job->output.pass == PASS_EDGES;
}

static bool is_picture_pass(const struct setting *setting) {
    return is_shaded_pass(setting) || is_inked_pass(setting);
}

static bool has_background(const struct setting *setting) {
    return setting->job->output.pass != PASS_DEPTH && holds_shading(setting);
}

static bool has_own_background(const struct setting *setting) {
    return has_background(setting) && !color_is_set(setting->job->output.background);
}

/* ---- shading ---- */

static bool has_shading_but(const struct setting *setting, unsigned shadings) {
    return is_shaded_pass(setting) && holds_shading(setting) &&
           (setting->shadings & ~(shadings | BIT(SHADING_NONE)));
}

static bool shows_color(const struct setting *setting) {
    return has_shading_but(setting, 0);
}

static bool keeps_colors(const struct setting *setting) {
    return !color_is_set(setting->job->style.color);
}

static bool is_lit(const struct setting *setting) {
    return has_shading_but(setting, BIT(SHADING_UNLIT));
}

static bool relief_shows(const struct setting *setting) {
    enum line_method method = setting->job->style.lines.method;
    return is_lit(setting) || setting->job->output.pass == PASS_NORMALS ||
           (is_inked_pass(setting) && (method == LINES_IMAGE || method == LINES_NORMAL));
}

static bool is_point_light(const struct setting *setting) {
    return !isnan(setting->job->style.lights[setting->index].position[0]);
}

static bool has_shadows(const struct setting *setting) {
    const struct shadow_style *shadows = &setting->job->style.shadows;
    return shadows->enabled && (shadows->cast || shadows->ground || shadows->occlusion);
}

static bool has_shadow_edges(const struct setting *setting) {
    return setting->job->style.shadows.cast || setting->job->style.shadows.ground;
}

static bool has_light(const struct setting *setting) {
    return setting->job->style.light_count > 0;
}

static bool light_shows(const struct setting *setting) {
    return is_lit(setting) || (has_shadows(setting) && has_shadow_edges(setting)) ||
           (is_point_light(setting) && setting->job->style.lights[setting->index].marker);
}

static bool uses_phong_terms(const struct setting *setting) {
    unsigned ramped = setting->job->style.toon.ramp.count ? BIT(SHADING_TOON) : 0;
    return has_shading_but(setting, BIT(SHADING_UNLIT) | BIT(SHADING_GOOCH) | ramped);
}

static bool is_toon(const struct setting *setting) {
    return setting->shadings & BIT(SHADING_TOON);
}

static bool is_gooch(const struct setting *setting) {
    return setting->shadings & BIT(SHADING_GOOCH);
}

static bool is_paint(const struct setting *setting) {
    return setting->shadings & BIT(SHADING_PAINT);
}

static bool is_hatch(const struct setting *setting) {
    return setting->shadings & BIT(SHADING_HATCH);
}

static bool has_gloss_ramp(const struct setting *setting) {
    return is_toon(setting) && setting->job->style.toon.specular_ramp.count;
}

static bool uses_specular(const struct setting *setting) {
    return !has_gloss_ramp(setting) ||
           has_shading_but(setting, BIT(SHADING_UNLIT) | BIT(SHADING_TOON));
}

static bool is_glossy(const struct setting *setting) {
    return is_bright(setting->job->style.specular) || setting->has_glossy_material ||
           has_gloss_ramp(setting);
}

static bool has_auto_spacing(const struct setting *setting) {
    return isnan(setting->job->style.hatch.spacing);
}

static bool shows_paper(const struct setting *setting) {
    return (is_hatch(setting) && has_shading_but(setting, 0)) ||
           (has_own_background(setting) && !color_is_set(setting->job->style.background));
}

/* ---- lines ---- */

static bool draws_by(const struct setting *setting, enum line_method method) {
    return setting->job->style.lines.method == method && holds_image(setting);
}

static bool has_image_lines(const struct setting *setting) {
    return draws_by(setting, LINES_IMAGE);
}

static bool has_normal_lines(const struct setting *setting) {
    return draws_by(setting, LINES_NORMAL);
}

/* An SVG compresses only its embedded image, which it has only if surfaces are shaded. */
static bool has_levels(const struct setting *setting) {
    enum format format = setting->job->output.format;
    if (format != FORMAT_SVG && !format_is(setting, FORMAT_IS_MANUAL))
        return format == FORMAT_PNG || format == FORMAT_APNG || has_quality(setting);
    return (holds_image(setting) && has_shading_but(setting, 0)) || has_normal_lines(setting) ||
           draws_by(setting, LINES_HULL);
}

static bool has_no_rim_ramp(const struct setting *setting) {
    return setting->job->style.lines.ramp.count == 0;
}

/* A vector format gets paths whatever the method. */
static bool traces(const struct setting *setting) {
    enum line_method method = setting->job->style.lines.method;
    return method == LINES_GEOMETRY || (method != LINES_NONE && is_vector(setting));
}

/* A cut is outlined whatever the method. */
static bool has_strokes(const struct setting *setting) {
    return traces(setting) || setting->job->figure.cut_count;
}

static bool shows_hidden_lines(const struct setting *setting) {
    return setting->job->style.lines.hidden != HIDDEN_NONE;
}

static bool has_wide_outline(const struct setting *setting) {
    return has_image_lines(setting) || draws_by(setting, LINES_HULL);
}

static bool has_colored_outline(const struct setting *setting) {
    return has_wide_outline(setting) || (has_normal_lines(setting) && has_no_rim_ramp(setting));
}

static bool uses_line_width(const struct setting *setting) {
    return has_strokes(setting) || has_wide_outline(setting);
}

/* Annotations and explosion trails use the line colour too. */
static bool uses_line_color(const struct setting *setting) {
    const struct figure_spec *figure = &setting->job->figure;
    return has_strokes(setting) || has_colored_outline(setting) || is_annotated(setting) ||
           figure->explodes || figure->has_steps;
}

static const struct line_kind_style *kind_of(const struct setting *setting) {
    return (const void *)((const char *)&setting->job->style.lines + setting->group->offset);
}

static bool kind_is(const struct setting *setting, enum line_kind kind) {
    return kind_of(setting) == &setting->job->style.lines.kinds[kind];
}

static bool is_section(const struct setting *setting) {
    return kind_is(setting, LINE_SECTION);
}

static bool kind_occurs(const struct setting *setting) {
    return !is_section(setting) || setting->job->figure.cut_count || is_manual(setting);
}

static bool kind_is_traced(const struct setting *setting) {
    return traces(setting) || is_section(setting) ||
           (kind_is(setting, LINE_SILHOUETTE) && draws_by(setting, LINES_HULL));
}

/* The methods that draw a single line take its pen from the silhouette. */
static bool kind_has_color(const struct setting *setting) {
    if (kind_is_traced(setting) && kind_of(setting)->enabled)
        return true;
    return kind_is(setting, LINE_SILHOUETTE) && has_colored_outline(setting) &&
           !draws_by(setting, LINES_HULL);
}

static bool kind_has_width(const struct setting *setting) {
    return kind_is_traced(setting) || has_wide_outline(setting);
}

static bool kind_has_auto_width(const struct setting *setting) {
    return isnan(kind_of(setting)->width) && isnan(setting->job->style.lines.width);
}

/* ---- the figure ---- */

static bool has_highlights(const struct setting *setting) {
    return setting->job->figure.highlight.count || setting->job->figure.has_steps ||
           is_manual(setting);
}

static bool is_filled(const struct setting *setting) {
    return setting->job->figure.cuts[setting->index].fill != FILL_NONE;
}

static bool explodes(const struct setting *setting) {
    return setting->job->figure.explodes;
}

static bool moves_parts(const struct setting *setting) {
    return setting->job->figure.explodes || setting->job->figure.has_steps;
}

static const struct {
    enum condition first;
    bool (*holds)(const struct setting *);
    const char *text;
} conditions[] = {
#define X(condition, first, holds, text) [condition] = {first, holds, text},
    CONDITION_LIST(X)
#undef X
};

enum condition condition_unmet(enum condition condition, const struct setting *setting) {
    /* A translucent colour has an effect even where it is not drawn: lines behind it show. */
    if (condition == ALWAYS || (condition == IF_COLORED && setting->is_translucent))
        return ALWAYS;
    enum condition unmet = condition_unmet(conditions[condition].first, setting);
    return unmet != ALWAYS || conditions[condition].holds(setting) ? unmet : condition;
}

const char *condition_text(enum condition condition) {
    return conditions[condition].text;
}
