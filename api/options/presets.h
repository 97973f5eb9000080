/* The named styles, each a file in api/presets/. Thread-safe. */
#ifndef INKPOT_API_OPTIONS_PRESETS_H
#define INKPOT_API_OPTIONS_PRESETS_H

#include "tools/embedded.h"

enum { MAX_PRESETS = 64 };

extern const struct embedded_file preset_files[];

/* NULL past the last. The first is the default. */
const char *preset_name(size_t index);

#endif
