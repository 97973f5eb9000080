/*
 * assimp 5.2 loses a Draco mesh's indices when it is asked for 32 bits of them, so it is asked for
 * 16. For a larger mesh, this fetches the rest from the Draco library that assimp has loaded.
 */
#ifndef INKPOT_IMPORT_FORMATS_DRACO_INDICES_H
#define INKPOT_IMPORT_FORMATS_DRACO_INDICES_H

#include "renderer/base/error.h"
#include "renderer/base/files.h"

/* `indices` has the low 16 bits of each, and gets all 32. */
bool draco_widen_indices(const struct file *stream, uint32_t *indices, size_t count,
                         struct error *error);

#endif
