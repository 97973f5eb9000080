#include "renderer/import/cad/library.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "renderer/import/decode.h"

#define MODULE_NAME "inkpot-cad.so"

static const struct cad_module *module;
static const char *failure; /* why there is none, once loading has been tried */

void cad_library_path(char path[PATH_MAX]) {
    ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - sizeof MODULE_NAME);
    char *slash = size > 0 ? memrchr(path, '/', (size_t)size) : NULL;
    if (slash)
        memcpy(slash + 1, MODULE_NAME, sizeof MODULE_NAME);
    if (!slash || access(path, F_OK) != 0)
        snprintf(path, PATH_MAX, "%s", MODULE_FOLDER "/" MODULE_NAME);
}

void cad_library_load(void) {
    char path[PATH_MAX];
    cad_library_path(path);
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const struct cad_module *found = library ? dlsym(library, CAD_MODULE_SYMBOL) : NULL;
    if (found && strcmp(found->version, INKPOT_VERSION) == 0)
        module = found;
    else if (found)
        failure = "is of another version";
    else
        failure = access(path, F_OK) == 0 ? "cannot load OpenCASCADE" : "is not installed";
}

const struct cad_module *cad_library(const char *format_title, struct error *error) {
    if (failure)
        error_set(error, ERROR_UNKNOWN_FORMAT,
                  "This is %s file, and the module that reads those %s. Install the inkpot-cad "
                  "package (or build with -Dcad=enabled, or the image with CAD=true), or export a "
                  "mesh (STL, 3MF or glTF) from your CAD program.",
                  format_title, failure);
    else if (!module)
        error_set(error, ERROR_NEEDS_CAD, "Reading %s file needs " MODULE_NAME ".", format_title);
    return module;
}
