#include "renderer/import/input/module.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void module_path(const char *name, char path[PATH_MAX]) {
    size_t name_size = strlen(name) + 1;
    ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - name_size);
    char *slash = size > 0 ? memrchr(path, '/', (size_t)size) : NULL;
    if (slash)
        memcpy(slash + 1, name, name_size);
    if (!slash || access(path, F_OK) != 0)
        snprintf(path, PATH_MAX, MODULE_FOLDER "/%s", name);
}

const void *module_load(const char *name, const char *symbol, const char **failure) {
    char path[PATH_MAX];
    module_path(name, path);
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const char *const *version = library ? dlsym(library, symbol) : NULL;
    if (version && strcmp(*version, INKPOT_VERSION) == 0)
        return version;
    *failure = version                   ? "is of another version"
               : access(path, F_OK) == 0 ? "cannot load its libraries"
                                         : "is not installed";
    return NULL;
}
