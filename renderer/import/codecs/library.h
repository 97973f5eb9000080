/* inkpot-codecs.so, which a child loads only for a file that has Draco data or a TIFF image. */
#ifndef INKPOT_IMPORT_CODECS_LIBRARY_H
#define INKPOT_IMPORT_CODECS_LIBRARY_H

#include "renderer/base/error.h"
#include "renderer/import/codecs/codecs.h"

#define CODECS_MODULE_NAME "inkpot-codecs.so"

/* Call before the process is confined. */
void codecs_library_load(void);

/* NULL with ERROR_NEEDS_CODECS before codecs_library_load, and with a 415 if that failed. */
const struct codecs_module *codecs_library(const char *format_title, struct error *error);

#endif
