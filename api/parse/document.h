/*
 * JSON text to a jansson tree, in bounded time and memory. Long strings and long lists of plain
 * values never reach jansson, which is slow on the one and spends 40 bytes an item on the other:
 * each becomes a "span", a node that points back into the text.
 */
#ifndef INKPOT_API_PARSE_DOCUMENT_H
#define INKPOT_API_PARSE_DOCUMENT_H

#include <jansson.h>

#include "renderer/base/error.h"

struct span {
    const char *begin, *end; /* a list with its brackets, or a string's inside, still escaped */
    bool is_list;
};

/* The text must outlive the tree. `subject` names it in messages. Every number is a real. */
json_t *document_parse(const char *text, size_t size, const char *subject, struct error *error);

/*
 * Whether a node is a span, and which. To code that does not call this, a span is an empty string.
 */
bool document_span(const json_t *value, struct span *span);

/* A new reference: to what a span stands for, unless that is huge, or else to `value` itself. */
json_t *document_expand(json_t *value);

const char *json_skip_space(const char *at, const char *end);
/* From a string's opening quote to its closing one; `end` if it has none. */
const char *json_closing_quote(const char *at, const char *end);

#endif
