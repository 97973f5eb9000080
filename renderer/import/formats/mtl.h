/* Wavefront material libraries. */
#ifndef INKPOT_IMPORT_FORMATS_MTL_H
#define INKPOT_IMPORT_FORMATS_MTL_H

#include "renderer/import/builder/builder.h"
#include "renderer/import/input/dictionary.h"
#include "renderer/import/input/references.h"
#include "renderer/import/input/scanner.h"

/* How a material's texture coordinates are scaled and then moved. */
struct uv_mapping {
    double scale[2], offset[2];
};

/* The materials of one OBJ file, which live in its builder. All zero is empty. */
struct mtl_library {
    struct dictionary exact, caseless;   /* names to the builder's materials */
    GROWING(struct uv_mapping) mappings; /* by the same index */
};

void mtl_library_finish(struct mtl_library *library);

/* Reads the files that the rest of an `mtllib` line names. */
bool mtl_load(struct mtl_library *library, struct model_builder *builder, struct scanner *line);
/* Makes the named material the builder's current one; an unknown name gets a plain one. */
bool mtl_use(struct mtl_library *library, struct model_builder *builder, struct word name);
void mtl_map_uv(const struct mtl_library *library, uint32_t material, float uv[2]);

bool mtl_recognise(const struct file *text);
void mtl_list_references(const struct file *text, struct references *references);
/* The names that mtl_load would look for. */
void mtl_list_libraries(struct scanner *line, struct references *references);

#endif
