#include "renderer/lines/segments/ink.h"

#include "renderer/base/math/vec.h"

float automatic_size(const struct output_spec *output) {
    return powf(lesser(output->width, output->height) / 800, LINES.size_exponent);
}

static struct pen pen_for(const struct line_style *lines, const struct line_kind_style *kind,
                          float size) {
    double width = isnan(kind->width) ? lines->width : kind->width;
    if (isnan(width))
        width = kind->weight > 0
                    ? fmax(LINES.automatic_width * size * kind->weight, LINES.thinnest_width)
                    : 0;
    return (struct pen){kind->enabled && width > 0, (float)width,
                        color_or(kind->color, lines->color)};
}

static bool has_automatic_widths(const struct line_style *lines) {
    return isnan(lines->width) && isnan(lines->kinds[LINE_SILHOUETTE].width) &&
           isnan(lines->kinds[LINE_CREASE].width);
}

struct ink ink_for(const struct job *job, bool draws, bool finds_aliased_edges) {
    const struct line_style *lines = &job->style.lines;
    struct ink ink = {.hidden = draws ? lines->hidden : HIDDEN_NONE,

                      .thins_crowds = lines->crowded == CROWDED_AUTO
                                          ? has_automatic_widths(lines) &&
                                                !format_has(job->output.format, FORMAT_IS_CAD)
                                          : lines->crowded == CROWDED_THIN,
                      .form_detail = lines->kinds[LINE_FORM].detail,
                      .taper = lines->taper,
                      .size = automatic_size(&job->output),
                      .seed = job->style.seed,
                      .finds_aliased_edges = finds_aliased_edges};
    bool is_measured = !isnan(job->output.scale) || format_has(job->output.format, FORMAT_IS_CAD),
         is_vector = format_has(job->output.format, FORMAT_IS_VECTOR);
    ink.least_spacing =
        lines->crowded == CROWDED_AUTO && (is_measured || is_vector) && !job->manual.enabled
            ? LINES.resolved_spacing
            : LINES.least_spacing;
    ink.simplify_tolerance =
        is_measured && is_vector ? LINES.measured_tolerance : LINES.simplify_tolerance;
    ink.wobble = lines->wobble * ink.size;
    struct pen crease = pen_for(lines, &lines->kinds[LINE_CREASE], ink.size);
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++) {
        struct pen pen = pen_for(lines, &lines->kinds[kind], ink.size);
        pen.enabled &= draws;
        ink.pens[kind] = pen;
        /* A stroke just outside still marks the picture, but a plotter must stay on its drawing. */
        if (!format_has(job->output.format, FORMAT_IS_VECTOR))
            ink.band = greater(ink.band, (pen.enabled ? pen.width / 2 : 0) + 2 * ink.wobble + 1);
        /* A hidden outline is no bolder than a hidden crease. */
        pen.width = crease.width > 0 ? lesser(pen.width, crease.width) : pen.width;
        pen.width =
            greater(pen.width * LINES.hidden_width, lesser(pen.width, LINES.thinnest_width));
        pen.color.a *= !isnan(lines->hidden_opacity) ? lines->hidden_opacity
                       : ink.hidden == HIDDEN_FAINT  ? LINES.faint_opacity
                                                     : 1;
        ink.hidden_pens[kind] = pen;
    }
    return ink;
}

/* A pixel takes its colour from its centre, so aliasing lies within half a pixel of the
 * edge. */
bool ink_covers(const struct ink *ink, enum line_kind kind) {
    const struct pen *pen = &ink->pens[kind];
    return pen->enabled && pen->width >= 1 && pen->color.a == 1 && ink->wobble == 0 &&
           ink->taper <= GENTLE_TAPER;
}
