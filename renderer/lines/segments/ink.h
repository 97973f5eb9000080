/* The pens of one job: its line style with every automatic value resolved. */
#ifndef INKPOT_LINES_SEGMENTS_INK_H
#define INKPOT_LINES_SEGMENTS_INK_H

#include "renderer/job.h"
#include "renderer/lines/segments/tuning.h"
#include "renderer/page/page.h"

struct ink {
    struct pen pens[LINE_KIND_COUNT];
    struct pen hidden_pens[LINE_KIND_COUNT];
    enum hidden_lines hidden;
    bool thins_crowds;
    float least_spacing;      /* in a crowd, in widths of the crease pen */
    float simplify_tolerance; /* pixels */
    float greatest_sag; /* pixels by which an arc may stand off its facets; 0 to find no arcs */
    float form_detail;
    float taper;
    float wobble; /* pixels */
    float size;   /* of a reference pixel, in pixels: 1 in an 800-pixel picture */
    float band;   /* how far outside the picture lines are kept */
    uint32_t seed;
    bool finds_aliased_edges; /* also report the edges that no stroke covers, to be anti-aliased */
};

/* Grows more slowly than the picture, so that a thumbnail's lines show and a poster's stay fine. */
float automatic_size(const struct output_spec *output);

/* With `draws` false every pen is disabled, though it keeps its width and colour. */
struct ink ink_for(const struct job *job, bool draws, bool finds_aliased_edges);

/* Whether this kind's strokes hide the jagged edge of the shading beneath them. */
bool ink_covers(const struct ink *ink, enum line_kind kind);

static inline const struct pen *ink_pen(const struct ink *ink, enum line_kind kind, bool hidden) {
    return hidden ? &ink->hidden_pens[kind] : &ink->pens[kind];
}

/* Up to this taper, only a line that fades out on a smooth form thins. */
#define GENTLE_TAPER 0.25f

#endif
