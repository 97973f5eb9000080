/* Files given inside a job, as base64 or a data URI. */
#ifndef INKPOT_API_PARSE_BYTES_H
#define INKPOT_API_PARSE_BYTES_H

#include <jansson.h>

#include "api/parse/arena.h"
#include "api/parse/place.h"
#include "renderer/base/files.h"

/* False for a string that can only be a file's name. */
bool bytes_are_inline(const json_t *value);

/* `value` is a string or a span. The file has no name, and its bytes belong to the arena. */
bool bytes_decode(const json_t *value, struct arena *arena, struct file *file,
                  const struct place *place, struct error *error);

/* Undoes %XX, in place if need be. Returns the size. */
size_t bytes_decode_percents(const char *at, const char *end, uint8_t *out);

#endif
