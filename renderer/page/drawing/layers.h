/* The layers of a drawing: one for each kind of line, and those listed here. */
#ifndef INKPOT_PAGE_DRAWING_LAYERS_H
#define INKPOT_PAGE_DRAWING_LAYERS_H

#include <stdbool.h>
#include <stdint.h>

#include "renderer/job/line_kinds.h"

/* Enumerator, name (an SVG group's class) and z: a higher z is drawn on top. */
// clang-format off
#define OTHER_LAYER_LIST(X) \
    X(LAYER_HIDDEN,        "hidden",        10) \
    X(LAYER_SHADING,       "shading",       2) \
    X(LAYER_HATCH,         "hatch",         4) \
    X(LAYER_SECTION_HATCH, "section-hatch", 6) \
    X(LAYER_MARKERS,       "markers",       8) \
    X(LAYER_TRAILS,        "trails",        50) \
    X(LAYER_DIMENSIONS,    "dimensions",    52) \
    X(LAYER_LABELS,        "labels",        54) \
    X(LAYER_BALLOONS,      "balloons",      56) \
    X(LAYER_PARTS_LIST,    "parts-list",    58) \
    X(LAYER_GROUND_SHADOW, "ground-shadow", 1) \
    X(LAYER_REGIONS,       "regions",       7) /* clear fills: where each part shows */
// clang-format on

/* The values below LINE_KIND_COUNT are those of enum line_kind. */
enum { LAYER_LAST_KIND = LINE_KIND_COUNT - 1, OTHER_LAYER_LIST(ENUMERATOR) LAYER_COUNT };

const char *layer_name(int layer);

/* The model's own lines. A vector file has these layers even when they are empty. */
static inline bool layer_is_lines(int layer) {
    return layer < LINE_KIND_COUNT || layer == LAYER_HIDDEN;
}

struct layer_order {
    uint8_t layers[LAYER_COUNT];
};

/* From the bottom up. */
struct layer_order layers_in_order(void);

#endif
