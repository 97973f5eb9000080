/* Colours as text. */
#ifndef INKPOT_API_PARSE_COLORS_H
#define INKPOT_API_PARSE_COLORS_H

#include "api/options/names.h"
#include "renderer/base/image/color.h"

/* Three, four, six or eight hex digits with or without '#', a CSS name, or "transparent". */
bool color_parse(const char *text, struct color *color);

/* False for a colour that hex digits would round. */
bool color_to_hex(struct color color, char text[sizeof "#rrggbbaa"]);

void color_offer_names(struct nearest_name *nearest);

#endif
