/* glTF's buffers, buffer views (plain or packed by meshoptimizer) and accessors. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_DATA_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_DATA_H

#include "renderer/import/formats/gltf/gltf_document.h"

bool gltf_is_data_uri(const char *uri);
/* Decodes a data URI; for any other, gives a file with a name and no data. */
bool gltf_load_uri(struct gltf *gltf, const char *uri, struct file *file);
bool gltf_load_view(struct gltf *gltf, const json_t *index, struct file *view);
/* `index` may be NULL, for an accessor that is absent. */
bool gltf_load_accessor(struct gltf *gltf, const json_t *index, struct gltf_accessor *accessor);
/* Replaces as many of `values` as the element has; none if there is no such element. */
void gltf_read(const struct gltf_accessor *accessor, size_t element, double *values, int count);

#endif
