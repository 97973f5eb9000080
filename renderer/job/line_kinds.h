/*
 * The kinds of line. A row gives the enum, the option, the SVG group and the tracer's step:
 *   name      the key in style.lines, and the layer's name
 *   priority  which kind keeps a stretch that two of them share; the lowest wins
 *   z         its place among the layers of page/drawing/layers.h; higher is drawn on top
 *   find      adds its segments; neighbouring rows that share one run it once
 *   keys      its table of options in api/options/style_options.c
 */
#ifndef INKPOT_JOB_LINE_KINDS_H
#define INKPOT_JOB_LINE_KINDS_H

#include "renderer/base/enums.h"

// clang-format off
#define LINE_KIND_LIST(X) \
    /* enumerator        name            priority z  find                keys */ \
    X(LINE_SILHOUETTE,   "silhouette",   10,      28, find_silhouettes,   line_kind, \
      "Where the surface turns away.") \
    X(LINE_CREASE,       "crease",       30,      24, find_feature_edges, crease_kind, \
      "Where faces meet at more than `crease_angle`.") \
    X(LINE_BOUNDARY,     "boundary",     20,      26, find_feature_edges, line_kind, \
      "Open borders.") \
    X(LINE_MATERIAL,     "material",     40,      21, find_feature_edges, line_kind, \
      "Where two materials meet.") \
    X(LINE_TANGENT,      "tangent",      60,      20, find_feature_edges, optional_kind, \
      "Where two faces of a CAD model meet smoothly. It replaces `crease.rounded`.") \
    X(LINE_SECTION,      "section",      5,       29, find_feature_edges, line_kind, \
      "The outline of a cut that `figure.section` makes.") \
    X(LINE_MARKED,       "marked",       0,       30, find_marked_lines,  line_kind, \
      "Edges that the model's author named.") \
    X(LINE_INTERSECTION, "intersection", 50,      22, find_intersections, line_kind, \
      "Where two surfaces pass through each other.") \
    X(LINE_FORM,         "form",         70,      19, find_later,    form_kind, \
      "The folds, ridges and hollows of a smooth shape.")
// clang-format on

enum line_kind { LINE_KIND_LIST(ENUMERATOR) LINE_KIND_COUNT };

static inline int line_priority(enum line_kind kind) {
#define X(kind, name, priority, ...) priority,
    static const int priorities[] = {LINE_KIND_LIST(X)};
#undef X
    return priorities[kind];
}

#endif
