/* Writes JSON values to a stream. */
#ifndef INKPOT_ENCODE_JSON_H
#define INKPOT_ENCODE_JSON_H

#include <jansson.h>

#include "renderer/encode/stream.h"

/* Frees the value, which is NULL if memory ran short. It fails the stream's task, as stream_check.
 */
void json_put(struct stream *out, const char *before, json_t *value);

#endif
