/* Errors by which a child asks for another try with a library loaded. No client sees them. */
#ifndef INKPOT_IMPORT_INPUT_RETRY_H
#define INKPOT_IMPORT_INPUT_RETRY_H

#include "renderer/base/error.h"

#define ERROR_NEEDS_ASSIMP ERROR_UNAVAILABLE
#define ERROR_NEEDS_CAD ERROR_QUEUE_FULL
#define ERROR_NEEDS_CODECS ERROR_STORAGE

static inline bool error_needs_library(enum error_code code) {
    return code == ERROR_NEEDS_ASSIMP || code == ERROR_NEEDS_CAD || code == ERROR_NEEDS_CODECS;
}

#endif
