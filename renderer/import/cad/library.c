#include "renderer/import/cad/library.h"

#include "renderer/import/input/module.h"
#include "renderer/import/input/retry.h"

static const struct cad_module *module;
static const char *failure; /* why there is none, once loading has been tried */

void cad_library_load(void) {
    module = module_load(CAD_MODULE_NAME, CAD_MODULE_SYMBOL, &failure);
    if (module)
        module->start();
}

const struct cad_module *cad_library(struct error *error) {
    if (failure)
        error_set(
            error, ERROR_UNKNOWN_FORMAT,
            "This is an IGES file, and the module that reads those %s. Install the inkpot-cad "
            "package (or build with -Dcad=enabled, or the image with CAD=true), or export "
            "STEP or a mesh (STL, 3MF or glTF) from your CAD program.",
            failure);
    else if (!module)
        error_set(error, ERROR_NEEDS_CAD, "Reading IGES needs " CAD_MODULE_NAME ".");
    return module;
}
