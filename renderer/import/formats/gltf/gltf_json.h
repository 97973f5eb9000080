/* Reading glTF's JSON, in which anything may be absent or of the wrong type. */
#ifndef INKPOT_IMPORT_FORMATS_GLTF_GLTF_JSON_H
#define INKPOT_IMPORT_FORMATS_GLTF_GLTF_JSON_H

#include "renderer/import/formats/gltf/gltf_document.h"

/* The value at a path such as "extensions.KHR_texture_transform", or NULL. */
const json_t *gltf_member(const json_t *object, const char *path);
double gltf_number(const json_t *object, const char *path, double fallback);
/* Replaces as many of `values` as the array at the path has. */
void gltf_numbers(const json_t *object, const char *path, double *values, size_t count);
/* "" if there is none. */
const char *gltf_text(const json_t *object, const char *path);
/* SIZE_MAX for anything but a whole number that can index or measure an array. */
size_t gltf_whole(const json_t *value);
/* The "count" of the accessor that `index` names; 0 if it has none. */
size_t gltf_declared_count(const struct gltf *gltf, const json_t *index);
/* The entry of a top-level list that `index` names. NULL, with the error set, if there is none. */
const json_t *gltf_entry(const struct gltf *gltf, const char *list, const json_t *index);
/* Sets the error and returns false. */
bool gltf_fail(const struct gltf *gltf, const char *format, ...) PRINTF_LIKE(2);

#endif
