/* inkpot-cad.so, which is optional, and which a child loads only for IGES or a hard STEP body. */
#ifndef INKPOT_IMPORT_CAD_LIBRARY_H
#define INKPOT_IMPORT_CAD_LIBRARY_H

#include "renderer/base/error.h"
#include "renderer/import/cad/cad.h"

#define CAD_MODULE_NAME "inkpot-cad.so"

/* Call before the process is confined. */
void cad_library_load(void);

/* NULL with ERROR_NEEDS_CAD before cad_library_load, and with IGES's 415 if that failed. */
const struct cad_module *cad_library(struct error *error);

#endif
