/* A job's `style`, laid over its preset. Thread-safe. */
#ifndef INKPOT_API_SECTIONS_STYLE_H
#define INKPOT_API_SECTIONS_STYLE_H

#include "api/parse/arena.h"
#include "api/parse/tree.h"

/* The preset that a tidy style names; `tidy` may be NULL. Presets are parsed once. */
const struct style *style_preset(const json_t *tidy, struct error *error);

bool style_read(json_t *tidy, struct style *style, struct arena *arena, struct error *error);

/* Every setting. Read back over any preset, it gives the same style. NULL if memory is short. */
json_t *style_write(const struct style *style);

#endif
