/* The named styles, each a file in api/presets/. Thread-safe. */
#ifndef INKPOT_API_PRESETS_H
#define INKPOT_API_PRESETS_H

#include <stddef.h>

/* NULL past the last. The first is the default. */
const char *preset_name(size_t index);

#endif
