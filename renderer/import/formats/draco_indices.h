/*
 * A Draco stream's indices, straight from the library that assimp has loaded. assimp 5.2 can give
 * only their low 16 bits, and drops triangles if the glTF file understates the number of vertices.
 */
#ifndef INKPOT_IMPORT_FORMATS_DRACO_INDICES_H
#define INKPOT_IMPORT_FORMATS_DRACO_INDICES_H

#include <stdbool.h>

#include "renderer/base/files.h"

/* False unless the stream has exactly `count` of them. */
bool draco_read_indices(const struct file *stream, uint32_t *indices, size_t count);

#endif
