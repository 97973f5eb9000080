/* The layers of a page: one for each kind of line, and those listed here. */
#ifndef INKPOT_PAGE_LAYERS_H
#define INKPOT_PAGE_LAYERS_H

#include <stdint.h>

#include "renderer/lines/kinds.h"

/* Enumerator, name (an SVG group's class) and z: a higher z is drawn on top. */
#define OTHER_LAYER_LIST(X) X(LAYER_HIDDEN, "hidden", 10)

/* The values below LINE_KIND_COUNT are those of enum line_kind. */
enum { LAYER_LAST_KIND = LINE_KIND_COUNT - 1, OTHER_LAYER_LIST(ENUMERATOR) LAYER_COUNT };

const char *layer_name(int layer);

struct layer_order {
    uint8_t layers[LAYER_COUNT];
};

/* From the bottom up. */
struct layer_order layers_in_order(void);

#endif
