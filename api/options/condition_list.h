/*
 * When a key has an effect: the values of the option table's `needs` column. A row gives the enum,
 * the condition that must hold first, its test in conditions.c, and the words that end the warning,
 * after "it needs".
 */
#ifndef INKPOT_API_OPTIONS_CONDITION_LIST_H
#define INKPOT_API_OPTIONS_CONDITION_LIST_H

#include "renderer/base/enums.h"

// clang-format off
#define CONDITION_LIST(X) \
    X(IF_NO_VIEWS,       ALWAYS,          has_no_views,        "a job without frames.views, which aim the camera") \
    X(IF_PERSPECTIVE,    ALWAYS,          may_be_perspective,  "a perspective projection") \
    X(IF_ORTHOGRAPHIC,   ALWAYS,          may_be_orthographic, "an orthographic projection") \
    X(IF_MARGIN,         ALWAYS,          has_margin,          "output.trim, or a fit that camera.height or a perspective camera.eye does not overrule") \
    X(IF_FRAMES,         ALWAYS,          has_frames,          "several frames") \
    X(IF_TURNING,        IF_FRAMES,       has_no_steps,        "a job without figure.steps, whose frames hold still") \
    X(IF_SHEET,          IF_FRAMES,       is_sheet,            "a sheet, not an animation or pages") \
    X(IF_ANIMATED,       ALWAYS,          is_animated,         "format apng or gif, or webp with output.animate") \
    X(IF_PLAYED,         IF_ANIMATED,     has_motion,          "several frames") \
    X(IF_MAY_ANIMATE,    ALWAYS,          is_animated,         "format webp") \
    X(IF_LOSSY,          ALWAYS,          has_quality,         "format webp or jpeg") \
    X(IF_VECTOR,         ALWAYS,          is_vector,           "format svg, pdf, dxf, html or zip") \
    X(IF_COMPRESSED,     ALWAYS,          has_levels,          "format png, apng, webp or jpeg, or svg with an image") \
    X(IF_DPI,            ALWAYS,          uses_dpi,            "a page, a scale, or a format that records it") \
    X(IF_NO_BOOK,        ALWAYS,          is_no_book,          "a picture or an animation; output.page sets the size of a manual") \
    X(IF_PAGE_HOLDS,     ALWAYS,          may_have_page,       "a format with pages; a manual's animation is sized in pixels") \
    X(IF_NO_MANUAL,      ALWAYS,          is_no_manual,        "a job without manual, whose steps have their own camera, section, ghost and labels") \
    X(IF_EMPHASIS_SHOWS, IF_NO_MANUAL,    is_picture_pass,     "pass color, shading or edges") \
    X(IF_ANNOTATED,      IF_NO_MANUAL,    is_inked_pass,       "pass color or edges") \
    X(IF_TRIMMED,        IF_NO_MANUAL,    has_no_page,         "a job without output.page, which sets the size") \
    X(IF_NO_PAGE,        IF_NO_BOOK,      has_no_page,         "a job without output.page, which sets the size") \
    X(IF_PIXELS,         IF_NO_PAGE,      has_no_scale,        "a job without output.scale, which sets the size") \
    X(IF_SMOOTHED,       ALWAYS,          is_picture_pass,     "pass color, shading or edges") \
    X(IF_BACKGROUND,     ALWAYS,          has_background,      "a pass other than depth, and a format other than dxf") \
    X(IF_OWN_BACKGROUND, IF_SMOOTHED,     has_own_background,  "a job without output.background, in a format other than dxf") \
    X(IF_SHADED_PASS,    ALWAYS,          is_shaded_pass,      "pass color or shading") \
    X(IF_SURFACES,       IF_SHADED_PASS,  holds_shading,       "a format that holds shading, which dxf does only with output.vector") \
    X(IF_COLORED,        IF_SURFACES,     shows_color,         "a shading other than none") \
    X(IF_OWN_COLORS,     IF_COLORED,      keeps_colors,        "a style with no style.color, which replaces it") \
    X(IF_LIT,            IF_SURFACES,     is_lit,              "a shading other than unlit and none") \
    X(IF_RELIEF_SHOWS,   ALWAYS,          relief_shows,        "a shading other than unlit and none, pass normals, or lines found in the image") \
    X(IF_MEASURED,       ALWAYS,          is_measured,         "output.scale, format dxf, figure.dimensions, or a job that lists or moves items") \
    X(IF_LIGHT_SHOWS,    IF_SHADED_PASS,  light_shows,         "a shading other than unlit and none") \
    X(IF_POINT_LIGHT,    ALWAYS,          is_point_light,      "a position") \
    X(IF_PHONG_TERMS,    IF_LIT,          uses_phong_terms,    "a shading other than gooch, and no toon.ramp") \
    X(IF_SPECULAR,       IF_LIT,          uses_specular,       "a style with no toon.specular_ramp, which replaces it") \
    X(IF_GLOSSY,         IF_LIT,          is_glossy,           "a specular above 0") \
    X(IF_TOON,           IF_SURFACES,     is_toon,             "toon shading") \
    X(IF_GOOCH,          IF_SURFACES,     is_gooch,            "gooch shading") \
    X(IF_PAINT,          IF_SURFACES,     is_paint,            "paint shading") \
    X(IF_HATCH,          IF_SURFACES,     is_hatch,            "hatch shading") \
    X(IF_AUTO_SPACING,   IF_HATCH,        has_auto_spacing,    "an automatic hatch.spacing") \
    X(IF_PAPER,          IF_SMOOTHED,     shows_paper,         "hatch shading, or an automatic background") \
    X(IF_SHADOWS,        IF_SURFACES,     has_shadows,         "shadows switched on, with at least one kind") \
    X(IF_SHADOWS_SHOW,   IF_SHADOWS,      shows_color,         "a shading other than none") \
    X(IF_CAST_SHOWS,     IF_SHADOWS_SHOW, has_light,           "a light") \
    X(IF_SHADOW_EDGES,   IF_SHADOWS,      has_shadow_edges,    "cast or ground shadows") \
    X(IF_INKED_PASS,     ALWAYS,          is_inked_pass,       "pass color or edges") \
    X(IF_STROKES,        IF_INKED_PASS,   has_strokes,         "the geometry method") \
    X(IF_HIDDEN_LINES,   IF_STROKES,      shows_hidden_lines,  "lines.hidden dashed or faint") \
    X(IF_LINE_WIDTH,     IF_INKED_PASS,   uses_line_width,     "the geometry, image or hull method") \
    X(IF_LINE_COLOR,     IF_INKED_PASS,   uses_line_color,     "lines, and no normal.ramp in their place") \
    X(IF_IMAGE_LINES,    IF_INKED_PASS,   has_image_lines,     "the image method, in a format that holds an image") \
    X(IF_NORMAL_LINES,   IF_INKED_PASS,   has_normal_lines,    "the normal method, in a format that holds an image") \
    X(IF_CUTOFF,         IF_NORMAL_LINES, has_no_rim_ramp,     "a style with no normal.ramp, which replaces it") \
    X(IF_KIND_OCCURS,    IF_INKED_PASS,   kind_occurs,         "a cut by figure.section") \
    X(IF_KIND_TRACED,    IF_KIND_OCCURS,  kind_is_traced,      "the geometry method") \
    X(IF_KIND_COLOR,     IF_KIND_OCCURS,  kind_has_color,      "that kind switched on, and the geometry method") \
    X(IF_KIND_DRAWN,     IF_KIND_COLOR,   kind_has_width,      "the geometry method") \
    X(IF_KIND_WEIGHT,    IF_KIND_DRAWN,   kind_has_auto_width, "an automatic width") \
    X(IF_HIGHLIGHTS,     IF_SURFACES,     has_highlights,      "figure.highlight or figure.steps") \
    X(IF_FILLED,         IF_SURFACES,     is_filled,           "a fill other than none") \
    X(IF_MANUAL,         ALWAYS,          is_manual,           "manual switched on") \
    X(IF_TITLED,         IF_MANUAL,       is_no_list,          "a format other than csv") \
    X(IF_BOOK,           IF_TITLED,       is_book,             "format pdf, html, zip or json") \
    X(IF_ITEMS_SHOW,     ALWAYS,          shows_items,         "balloons, a parts list, an explosion, steps, a manual, or format json or csv") \
    X(IF_EXPLODES,       ALWAYS,          explodes,            "explode switched on, with an amount above 0") \
    X(IF_TRAILS,         IF_INKED_PASS,   moves_parts,         "explode switched on, or figure.steps")
// clang-format on

enum condition { ALWAYS, CONDITION_LIST(ENUMERATOR) };

#endif
