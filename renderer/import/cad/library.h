/* inkpot-cad.so, which is optional, and which a child loads only for a STEP or IGES file. */
#ifndef INKPOT_IMPORT_CAD_LIBRARY_H
#define INKPOT_IMPORT_CAD_LIBRARY_H

#include "renderer/base/error.h"
#include "renderer/import/cad/cad.h"

#define CAD_MODULE_NAME "inkpot-cad.so"

/* Call before the process is confined. */
void cad_library_load(void);

/* NULL with ERROR_NEEDS_CAD before cad_library_load, and with a 415 if that failed. */
const struct cad_module *cad_library(const char *format_title, struct error *error);

#endif
