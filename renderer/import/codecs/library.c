#include "renderer/import/codecs/library.h"

#include "renderer/import/input/module.h"
#include "renderer/import/input/retry.h"

static const struct codecs_module *module;
static const char *failure; /* why there is none, once loading has been tried */

void codecs_library_load(void) {
    module = module_load(CODECS_MODULE_NAME, CODECS_MODULE_SYMBOL, &failure);
}

const struct codecs_module *codecs_library(const char *format_title, struct error *error) {
    if (!module)
        error_set(error, failure ? ERROR_UNKNOWN_FORMAT : ERROR_NEEDS_CODECS,
                  "Reading %s needs " CODECS_MODULE_NAME ", which %s; it belongs with the program.",
                  format_title, failure ? failure : "is not loaded");
    return module;
}
