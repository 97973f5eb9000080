/*
 * The JSON documents that the service sends. Each is valid UTF-8 and ends with a newline; the
 * caller frees it. NULL means that memory is short. Thread-safe.
 */
#ifndef INKPOT_API_DESCRIBE_REPLIES_H
#define INKPOT_API_DESCRIBE_REPLIES_H

#include "renderer/renderer.h"

/* application/problem+json (RFC 9457). */
char *problem_text(const struct error *error);
/* `id` is a stored model's, or a built-in's name. */
char *facts_text(const char *id, const struct model_facts *facts);
/* Whether the facts kept with a stored model have every field that this release writes. */
bool facts_are_complete(const char *text);

/* These two never change: make them once. */
char *styles_text(void);
char *openapi_text(void);

#endif
