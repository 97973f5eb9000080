/* Shared modules, which keep large libraries out of every process that does not need them. */
#ifndef INKPOT_IMPORT_INPUT_MODULE_H
#define INKPOT_IMPORT_INPUT_MODULE_H

#include <limits.h>

/* It is beside the executable, as in a build folder, or else where `meson install` puts it. */
void module_path(const char *name, char path[PATH_MAX]);

/*
 * The module's table of functions, which starts with a pointer to its version. On failure it is
 * NULL, and `failure` says why, in words that follow "the module". Call it before confinement.
 */
const void *module_load(const char *name, const char *symbol, const char **failure);

#endif
